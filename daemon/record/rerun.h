#pragma once

#include <optional>

#include "acquisition/controller.h"
#include "journal/events.h"

namespace ionpilot {

/// Gives a journal's inputs to a controller as the loop gave them.
class Rerun {
public:
    /// Both outlive it. `index` is the controller's, or null.
    Rerun(Controller& controller, const PeptideIndex* index) noexcept
        : controller_(controller), index_(index) {}

    /// Nothing for an event that is no input.
    [[nodiscard]] std::optional<Reaction> feed(const journal::Event& event) noexcept;

private:
    [[nodiscard]] bool is_of_this_index(const Match& match) const noexcept;

    Controller& controller_;
    const PeptideIndex* index_;
    RunModel model_;
};

}  // namespace ionpilot
