#include "cli/completion.h"

#include <algorithm>
#include <cctype>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "cli/command_tree.h"
#include "method/built_in.h"
#include "method/keys.h"
#include "simulation/simulation_keys.h"

namespace ionpilot {
namespace {

/// Where the words before the last have led.
struct TypedSoFar {
    const CLI::App* command;
    const CLI::Option* awaiting_value = nullptr;
    std::vector<std::string> positionals;
    bool flags_ended = false;

    void take(const std::string& word) {
        if (awaiting_value != nullptr) {
            awaiting_value = nullptr;
        } else if (word == "--") {
            flags_ended = true;
        } else if (word.starts_with('-') && !flags_ended) {
            const CLI::Option* option = command->get_option_no_throw(word);
            if (option != nullptr && !value_forms(*option).empty()) awaiting_value = option;
        } else {
            const std::vector<const CLI::App*> below = subcommands_of(*command);
            const auto named = std::ranges::find(below, word, &CLI::App::get_name);
            if (named == below.end()) return positionals.push_back(word);
            command = *named;
        }
    }

    [[nodiscard]] const CLI::Option* next_positional() const {
        std::size_t room = 0;
        for (const CLI::Option* option : visible_options(*command)) {
            if (!option->nonpositional()) room += static_cast<std::size_t>(option->get_items_expected_max());
            if (room > positionals.size()) return option;
        }
        return nullptr;
    }
};

class Completer {
public:
    Completer(TypedSoFar typed, std::string word) : typed_(std::move(typed)), word_(std::move(word)) {}

    std::string answer() && {
        const std::vector<const CLI::App*> below = subcommands_of(*typed_.command);
        const CLI::Option* positional = typed_.next_positional();
        const bool is_flag = word_.starts_with('-') && !typed_.flags_ended;
        if (typed_.awaiting_value != nullptr) {
            offer_values(*typed_.awaiting_value);
        } else if (is_flag || (positional == nullptr && below.empty())) {
            offer_flags();
        } else if (positional != nullptr) {
            offer_values(*positional);
        } else {
            for (const CLI::App* command : below) offer(command->get_name(), command->get_description());
        }
        return fmt::format("{}\n{}", paths_, lines_);
    }

private:
    void offer(std::string_view candidate, std::string_view description = "") {
        const std::string whole = flag_prefix_ + std::string(candidate);
        if (whole.starts_with(word_))
            lines_ += fmt::format("{}\t{}\n", whole, description.substr(0, description.find('\n')));
    }

    void offer_flags() {
        const std::size_t equals = word_.find('=');
        for (const CLI::Option* option : visible_options(*typed_.command)) {
            if (!option->nonpositional()) continue;
            if (equals == std::string::npos) {
                offer(option->get_name(), option->get_description());
            } else if (option->get_name() == word_.substr(0, equals)) {
                flag_prefix_ = word_.substr(0, equals + 1);
                offer_values(*option);
            }
        }
    }

    void offer_values(const CLI::Option& option) {
        for (const std::string& form : value_forms(option)) {
            if (std::islower(static_cast<unsigned char>(form[0])) != 0) {
                offer(form);
            } else if (form == "NAME") {
                offer_built_in_names(option);
            } else if (form == "TABLE.KEY=VALUE") {
                offer_settings();
            } else if (form == "DIR") {
                paths_ = "folders";
            } else if (form == "FILE" || form == "PATH" || !option.nonpositional()) {
                paths_ = "files";
            }
        }
    }

    void offer_built_in_names(const CLI::Option& option) {
        const CLI::App* parent = typed_.command->get_parent();
        const bool follows_method = (parent != nullptr && parent->get_name() == "method") ||
                                    typed_.positionals == std::vector<std::string>{"method"};
        if (option.get_name() == "--instrument") {
            for (const std::string_view name : built_in_instrument_names()) offer(name);
        } else if (option.get_name() == "--method" || follows_method) {
            for (const std::string_view name : built_in_method_names())
                offer(name, built_in_method(name)->description);
        }
    }

    void offer_settings() {
        Method method;
        offer_keys(tables_of(method));
        if (typed_.command->get_option_no_throw("--instrument") == nullptr) return;
        Simulation simulation = load_simulation(default_instrument_name);
        offer_keys(tables_of(simulation));
    }

    void offer_keys(const std::vector<MethodTable>& tables) {
        for (const MethodTable& table : tables) {
            for (const MethodKey& key : table.keys) {
                const std::string name =
                    fmt::format("{}{}{}=", table.name, table.name.empty() ? "" : ".", key.name);
                if (!word_.starts_with(flag_prefix_ + name)) {
                    offer(name, key.help);
                    continue;
                }
                for (const std::string& value : named_values(key)) offer(name + value);
            }
        }
    }

    /// The single words that its description quotes. A list is left to the user.
    static std::vector<std::string> named_values(const MethodKey& key) {
        if (key.accepts == "true or false") return {"true", "false"};
        if (key.accepts.starts_with("a list")) return {};
        const std::vector<std::string> pieces = CLI::detail::split(key.accepts, '"');
        std::vector<std::string> values;
        for (std::size_t i = 1; i < pieces.size(); i += 2) {
            if (!pieces[i].empty() && pieces[i].find_first_of(" []{}|") == std::string::npos)
                values.push_back(pieces[i]);
        }
        return values;
    }

    TypedSoFar typed_;
    std::string word_;
    std::string flag_prefix_;  ///< "--method=", when the value is in the same word.
    std::string_view paths_ = "none";
    std::string lines_;
};

}  // namespace

std::string complete_words(const CLI::App& program, std::span<const std::string> words) {
    TypedSoFar typed{&program};
    for (std::size_t i = 0; i + 1 < words.size(); ++i) typed.take(words[i]);
    return Completer(std::move(typed), words.empty() ? "" : words.back()).answer();
}

}  // namespace ionpilot
