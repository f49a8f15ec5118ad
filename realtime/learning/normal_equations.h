#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace ionpilot {

/// Ridge regression on N terms, with rows added one at a time. It allocates nothing and sums in a fixed
/// order, so its answer is the same on every CPU.
template <std::size_t N>
class NormalEquations {
public:
    using Vector = std::array<double, N>;

    /// Draws each coefficient towards its prior with a positive precision.
    NormalEquations(const Vector& prior, const Vector& precision) noexcept {
        for (std::size_t i = 0; i < N; ++i) {
            lower_[i][i] = precision[i];
            right_[i] = precision[i] * prior[i];
        }
    }

    /// Asks that the row times the coefficients be `weighted_target / weight`.
    void add(const Vector& row, double weight, double weighted_target) noexcept {
        for (std::size_t i = 0; i < N; ++i) {
            if (row[i] == 0) continue;
            right_[i] += row[i] * weighted_target;
            for (std::size_t j = 0; j <= i; ++j) lower_[i][j] += weight * row[i] * row[j];
        }
    }

    /// By Cholesky's method, in place, so it is the last call.
    [[nodiscard]] Vector solve() noexcept {
        for (std::size_t i = 0; i < N; ++i) {
            for (std::size_t j = 0; j <= i; ++j) {
                double rest = lower_[i][j];
                for (std::size_t k = 0; k < j; ++k) rest -= lower_[i][k] * lower_[j][k];
                lower_[i][j] = i == j ? std::sqrt(rest) : rest / lower_[j][j];
            }
            for (std::size_t k = 0; k < i; ++k) right_[i] -= lower_[i][k] * right_[k];
            right_[i] /= lower_[i][i];
        }
        for (std::size_t i = N; i-- > 0;) {
            for (std::size_t k = i + 1; k < N; ++k) right_[i] -= lower_[k][i] * right_[k];
            right_[i] /= lower_[i][i];
        }
        return right_;
    }

private:
    std::array<Vector, N> lower_{};
    Vector right_{};
};

}  // namespace ionpilot
