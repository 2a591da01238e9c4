#!/usr/bin/env python3
"""Runs the commands of each guide in docs/guides, in a scratch folder: .ci/guides.py PATH-OF-LSGO

A guide becomes one bash script. Every ```sh block runs as it stands. Comments, which readers do not see, say the rest.

Above a block:
  <!-- background -->      It runs beside what follows, as in a second terminal.
  <!-- exits: N -->        It must end with this code, not with 0.
  <!-- save: FILE -->      The reader saves it as this file.
  <!-- shows: FILE -->     Each of its lines must be a line of this file.
  <!-- prints -->          Each of its lines must be in the output of the last sh block.
Anywhere:
  <!-- check: COMMAND -->  This must succeed. The file "$OUTPUT" has the output of the last sh block.
  <!-- until: COMMAND -->  This is repeated until it succeeds.
"""
import contextlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_SECONDS = 300
BLOCK = r"^```(?P<language>\w+)\n(?P<text>.*?)^```$"
COMMENT = r"^<!-- (?P<word>\w+)(?:: (?P<argument>[^\n]*))? -->$"
PREAMBLE = """set -euo pipefail
exec 3>&1
fail() { { echo "Failed: $1"; cat "$OUTPUT"; } >&3; exit 1; }
trap 'fail "$BASH_COMMAND"' ERR
has_lines() { while IFS= read -r line; do grep -qFx -- "$line" "$1" || fail "no line '$line' in $1"; done; }
"""


def command_block(text: str, word: str, argument: str) -> str:
    announce = f"printf '$ %s' {shlex.quote(text)}"
    if word == "background":
        return f"{announce}\n(\n{text}) &"
    if word == "exits":
        return f'{announce}\ncode=0; (\n{text}) > "$OUTPUT" 2>&1 || code=$?\n[ $code = {int(argument)} ]'
    return f'{announce}\n{{\n{text}}} > "$OUTPUT" 2>&1'


def text_block(text: str, word: str, argument: str) -> str:
    lines = f"printf %s {shlex.quote(text)}"
    actions = {
        "": "",
        "save": f"{lines} > {shlex.quote(argument)}",
        "shows": f"{lines} | has_lines {shlex.quote(argument)}",
        "prints": f'{lines} | has_lines "$OUTPUT"',
    }
    return actions[word]


def script_of(guide: str) -> str:
    steps = [PREAMBLE]
    word = argument = ""
    for found in re.finditer(f"{BLOCK}|{COMMENT}", guide, re.MULTILINE | re.DOTALL):
        if found["word"] == "check":
            steps.append(f"{{ {found['argument']}; }} > /dev/null || fail {shlex.quote(found['argument'])}")
        elif found["word"] == "until":
            steps.append(f"until {{ {found['argument']}; }} > /dev/null 2>&1; do sleep 0.2; done")
        elif found["word"] in ("background", "exits", "save", "shows", "prints"):
            word, argument = found["word"], found["argument"] or ""
        elif found["word"]:
            raise ValueError(f"Unknown comment: {found[0]}")
        else:
            translate = command_block if found["language"] == "sh" else text_block
            steps.append(translate(found["text"], word, argument))
            word = argument = ""
    return "\n".join(steps)


def passes(guide: Path, lsgo: Path) -> bool:
    print(f"{guide.relative_to(ROOT)}:", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        leftovers = shutil.ignore_patterns("*.db*", "bin", "obj")
        shutil.copytree(ROOT / "examples", Path(scratch, "examples"), ignore=leftovers)
        path = f"{lsgo.parent}{os.pathsep}{os.environ['PATH']}"
        environment = dict(os.environ, PATH=path, OUTPUT=f"{scratch}/output", TMPDIR=scratch)
        script = script_of(guide.read_text(encoding="utf-8"))
        shell = subprocess.Popen(["bash", "-c", script], cwd=scratch, env=environment, start_new_session=True)
        try:
            return shell.wait(MOST_SECONDS) == 0
        finally:
            # A guide that fails half way may leave its background command running.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


if __name__ == "__main__":
    results = [passes(guide, Path(sys.argv[1]).absolute()) for guide in sorted(ROOT.glob("docs/guides/*.md"))]
    sys.exit(0 if results and all(results) else 1)
