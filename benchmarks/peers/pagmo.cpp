// Times one of pagmo's optimizers on a shifted sphere, and prints the CPU seconds of one evaluation and the best value.
//
//   pagmo cmaes|sade|sade-bin VARIABLES POPULATION GENERATIONS
//
// Its stopping tolerances are zero, so it does every generation. All else is pagmo's default, except that cmaes starts
// with the step size of ours and keeps within the bounds, as ours does. sade is rand/1/exp, and sade-bin rand/1/bin.
#include <cstdio>
#include <ctime>
#include <iostream>
#include <stdexcept>
#include <string>
#include <utility>

#include <pagmo/algorithm.hpp>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

namespace {

constexpr unsigned seed = 1;

// The same as in Optimizers.cs.
struct Sphere {
    size_t variables = 1;

    pagmo::vector_double fitness(const pagmo::vector_double& x) const {
        double sum = 0;
        for (double coordinate : x) sum += (coordinate - 1) * (coordinate - 1);
        return {sum};
    }

    std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
        return {pagmo::vector_double(variables, -5), pagmo::vector_double(variables, 5)};
    }
};

pagmo::algorithm algorithm_named(const std::string& name, unsigned generations) {
    constexpr double automatic = -1, sigma = 0.3, tolerance = 0;
    constexpr unsigned rand_1_exp = 2, rand_1_bin = 7, jde = 1;
    if (name == "cmaes")
        return pagmo::algorithm(pagmo::cmaes(generations, automatic, automatic, automatic, automatic, sigma, tolerance, tolerance, false, true, seed));
    if (name == "sade" || name == "sade-bin")
        return pagmo::algorithm(pagmo::sade(generations, name == "sade" ? rand_1_exp : rand_1_bin, jde, tolerance, tolerance, false, seed));
    throw std::runtime_error("unknown algorithm " + name);
}

}  // namespace

int main(int count, char** arguments) try {
    if (count != 5) throw std::runtime_error("usage: pagmo cmaes|sade|sade-bin VARIABLES POPULATION GENERATIONS");
    unsigned size = std::stoul(arguments[3]), generations = std::stoul(arguments[4]);
    pagmo::algorithm algorithm = algorithm_named(arguments[1], generations);
    pagmo::population population(pagmo::problem(Sphere{std::stoul(arguments[2])}), size, seed);

    std::clock_t start = std::clock();
    population = algorithm.evolve(population);
    double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;

    auto evaluations = population.get_problem().get_fevals() - size;
    if (evaluations != 1ull * size * generations) throw std::runtime_error("pagmo stopped early");
    std::printf("%.17g %.17g\n", seconds / evaluations, population.champion_f()[0]);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
