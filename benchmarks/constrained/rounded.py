"""Stands in for a program that prints few digits: `rounded.py DIGITS COMMAND...` rounds each reply of the command."""
import subprocess
import sys


def main() -> None:
    digits = int(sys.argv[1])
    with subprocess.Popen(sys.argv[2:], stdout=subprocess.PIPE, text=True) as program:
        for reply in program.stdout or []:
            print(*(f"{float(word):.{digits}g}" for word in reply.split()), flush=True)


if __name__ == "__main__":
    main()
