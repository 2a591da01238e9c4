// The CEC large-scale functions in plain scalar C++: one number at a time, with the system's libm. Constant factors are
// tabulated and nothing is allocated in a call, but every call computes every term.
//
//   cec FUNCTION values          the value of each point on standard input
//   cec FUNCTION time SECONDS    the CPU seconds of one evaluation, going round those points for about so long
//   cec FUNCTION slow SECONDS    as values, but each takes so long: a simulator that leaves the processor free
//
// FUNCTION is a file of instance data, which ScalarPeer.cs writes.
#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace {

using Vector = std::vector<double>;

enum class Basis { Sphere, Elliptic, Rastrigin, Ackley, Schwefel, Rosenbrock };

Basis basis_named(const std::string& name) {
    const std::vector<std::string> names{"Sphere", "Elliptic", "Rastrigin", "Ackley", "Schwefel", "Rosenbrock"};
    auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) throw std::runtime_error("unknown base function " + name);
    return static_cast<Basis>(found - names.begin());
}

template <typename T>
std::vector<T> read_list(std::istream& in) {
    size_t count = 0;
    in >> count;
    std::vector<T> list(count);
    for (T& item : list) in >> item;
    return list;
}

double oscillate(double z) {
    if (z == 0) return 0;
    double h = std::log(std::abs(z));
    double c1 = z > 0 ? 10 : 5.5, c2 = z > 0 ? 7.9 : 3.1;
    return std::copysign(std::exp(h + 0.049 * (std::sin(c1 * h) + std::sin(c2 * h))), z);
}

// weight * basis(transforms(rotation * (x[variables] - shift)))
class Term {
public:
    explicit Term(std::istream& in) {
        std::string name;
        in >> name >> is_2013_ >> weight_;
        basis_ = basis_named(name);
        variables_ = read_list<int>(in);
        shift_ = read_list<double>(in);
        rotation_ = read_list<double>(in);
        size_t size = variables_.size();
        z_.resize(size);
        rotated_.resize(size);
        for (size_t i = 0; i < size; i++) {
            double rank = static_cast<double>(i) / (size - 1);
            asymmetry_.push_back(0.2 * rank);
            scale_.push_back(std::pow(10, rank / 2));
            elliptic_.push_back(std::pow(1e6, rank));
        }
    }

    double value_at(const Vector& x) {
        for (size_t i = 0; i < z_.size(); i++) z_[i] = x[variables_[i]] - shift_[i];
        if (!rotation_.empty()) rotate();
        if (is_2013_) transform();
        return weight_ * base_value();
    }

private:
    void rotate() {
        size_t size = z_.size();
        for (size_t row = 0; row < size; row++) {
            double sum = 0;
            for (size_t column = 0; column < size; column++) sum += rotation_[row * size + column] * z_[column];
            rotated_[row] = sum;
        }
        z_.swap(rotated_);
    }

    void transform() {
        if (basis_ == Basis::Sphere || basis_ == Basis::Rosenbrock) return;
        for (double& z : z_) z = oscillate(z);
        if (basis_ == Basis::Elliptic) return;
        for (size_t i = 0; i < z_.size(); i++)
            if (z_[i] > 0) z_[i] = std::pow(z_[i], 1 + asymmetry_[i] * std::sqrt(z_[i]));
        if (basis_ == Basis::Schwefel) return;
        for (size_t i = 0; i < z_.size(); i++) z_[i] *= scale_[i];
    }

    double base_value() const {
        size_t size = z_.size();
        double sum = 0, cosines = 0, prefix = 0;
        switch (basis_) {
        case Basis::Sphere:
            for (double z : z_) sum += z * z;
            break;
        case Basis::Elliptic:
            for (size_t i = 0; i < size; i++) sum += elliptic_[i] * z_[i] * z_[i];
            break;
        case Basis::Rastrigin:
            for (double z : z_) sum += z * z - 10 * std::cos(2 * M_PI * z) + 10;
            break;
        case Basis::Ackley:
            for (double z : z_) {
                sum += z * z;
                cosines += std::cos(2 * M_PI * z);
            }
            return -20 * std::exp(-0.2 * std::sqrt(sum / size)) - std::exp(cosines / size) + 20 + M_E;
        case Basis::Schwefel:
            for (double z : z_) {
                prefix += z;
                sum += prefix * prefix;
            }
            break;
        case Basis::Rosenbrock:
            for (size_t i = 0; i + 1 < size; i++) {
                double valley = z_[i] * z_[i] - z_[i + 1];
                sum += 100 * valley * valley + (z_[i] - 1) * (z_[i] - 1);
            }
            break;
        }
        return sum;
    }

    Basis basis_;
    bool is_2013_ = false;
    double weight_ = 1;
    std::vector<int> variables_;
    Vector shift_, rotation_, asymmetry_, scale_, elliptic_, z_, rotated_;
};

class Function {
public:
    explicit Function(const std::string& path) {
        std::ifstream in(path);
        size_t count = 0;
        in >> count;
        while (in && terms_.size() < count) terms_.emplace_back(in);
        if (!in) throw std::runtime_error("cannot read " + path);
    }

    double operator()(const Vector& x) {
        double total = 0;
        for (Term& term : terms_) total += term.value_at(x);
        return total;
    }

private:
    std::vector<Term> terms_;
};

bool read_point(Vector& x) {
    static std::string line;
    if (!std::getline(std::cin, line)) return false;
    x.clear();
    for (const char *at = line.data(), *end = at + line.size(); at < end; at++) at = std::from_chars(at, end, x.emplace_back()).ptr;
    return true;
}

void print_values(Function& function, double seconds_each) {
    for (Vector x; read_point(x);) {
        auto due = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds_each);
        double value = function(x);
        std::this_thread::sleep_until(due);
        std::printf("%.17g\n", value);
        std::fflush(stdout);
    }
}

void print_time(Function& function, double seconds) {
    std::vector<Vector> points;
    for (Vector x; read_point(x);) points.push_back(x);
    [[maybe_unused]] volatile double sink;
    std::clock_t start = std::clock();
    double spent = 0;
    long calls = 0;
    for (; spent < seconds; spent = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC) {
        for (const Vector& x : points) sink = function(x);
        calls += points.size();
    }
    std::printf("%.17g\n", spent / calls);
}

}  // namespace

int main(int count, char** arguments) try {
    std::ios::sync_with_stdio(false);
    std::string mode = count > 2 ? arguments[2] : "";
    if (!(mode == "values" && count == 3) && !((mode == "time" || mode == "slow") && count == 4))
        throw std::runtime_error("usage: cec FUNCTION values | time SECONDS | slow SECONDS");
    Function function(arguments[1]);
    double seconds = count == 4 ? std::stod(arguments[3]) : 0;
    if (mode == "time") print_time(function, seconds);
    else print_values(function, seconds);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
