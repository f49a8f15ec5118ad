#include "simulator/physics/fragmentation.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "chemistry/ion.h"
#include "chemistry/residue.h"
#include "simulator/sample/chain_chemistry.h"
#include "simulator/sample/chance.h"

namespace ionpilot::simulator {
namespace {

double logistic(double x) {
    return 1 / (1 + std::exp(-x));
}

/// A run of residues, with whatever hangs on them.
struct Piece {
    Mass mass = 0;
    double residues = 0;
    double basicity = 0;
    int tags = 0;
    int labile_phosphates = 0;
    int water_losers = 0;
    int ammonia_losers = 0;

    Piece operator-(const Piece& part) const {
        return {mass - part.mass,
                residues - part.residues,
                basicity - part.basicity,
                tags - part.tags,
                labile_phosphates - part.labile_phosphates,
                water_losers - part.water_losers,
                ammonia_losers - part.ammonia_losers};
    }
    /// How strongly it draws the protons when a bond breaks.
    [[nodiscard]] double pull() const { return 0.35 + basicity + 0.5 * tags + 0.07 * residues; }
};

/// The first 0, 1, 2... residues of a chain. `attached` hangs on its linked residue.
std::vector<Piece> prefixes_of(const Chain& chain, IsobaricTag tag, const Piece& attached) {
    std::vector<Piece> prefixes(1);
    for (std::size_t i = 0; i < chain.sequence.size(); ++i) {
        const char letter = chain.sequence[i];
        Piece piece =
            static_cast<int>(i) == chain.linked ? prefixes.back() - (Piece{} - attached) : prefixes.back();
        piece.mass += mass_at(chain, i, tag);
        piece.residues += 1;
        piece.basicity += letter == 'R' ? 1.6 : is_basic(letter) ? 0.9 : 0;
        piece.tags += tags_at(chain, i, tag);
        piece.labile_phosphates += static_cast<int>(i) == chain.phosphorylated && letter != 'Y' ? 1 : 0;
        piece.water_losers += loses_water(letter) ? 1 : 0;
        piece.ammonia_losers += loses_ammonia(letter) ? 1 : 0;
        prefixes.push_back(piece);
    }
    return prefixes;
}

/// Makes the products of one precursor, a route at a time.
class Fragmenter {
public:
    Fragmenter(const Sample& sample, const Analyte& analyte, Charge charge, std::vector<Fragment>& fragments)
        : sample_(sample),
          analyte_(analyte),
          charge_(charge),
          fragments_(fragments),
          own_(analyte.identity, 8 + charge) {
        int basics = 0;
        int arginines = 0;
        for (const Chain& chain : analyte.chains) {
            basics += static_cast<int>(std::ranges::count_if(chain.sequence, is_basic));
            arginines += static_cast<int>(std::ranges::count(chain.sequence, 'R'));
            const Piece whole = prefixes_of(chain, sample.settings.tag, {}).back();
            tags_ += whole.tags;
            labile_ = labile_ || whole.labile_phosphates > 0;
        }
        mobility_ = charge > basics ? 1 : charge > arginines ? 0.55 : 0.1;
        best_energy_ =
            own_.normal(27 + 7 * (1 - mobility_) - 1.5 * std::min(charge - 2, 2) + (tags_ > 0 ? 5 : 0), 3);
        backbone_share_ = std::min(0.9, 0.58 * own_.log_normal(0.3));
    }

    /// Too little energy leaves the precursor whole, and too much breaks the fragments again.
    void collide(double energy, bool resonant, double share) {
        const double excess = resonant ? std::min(energy + 3 - best_energy_, 4.0) : energy - best_energy_;
        const double broken = share * logistic((excess + 7) / 2.5);
        add(analyte_.mass, charge_, share - broken, tags_);
        const double reporters = tags_ > 0 && !resonant ? broken * reporter_yield(energy) : 0;
        add_reporters(reporters);
        const double phosphate_lost =
            labile_ ? broken * (resonant ? 0.65 : 0.15) * (1.2 - 0.6 * mobility_) : 0;
        add(analyte_.mass - phosphoric_acid_mass, charge_, phosphate_lost, tags_);

        const double rest = std::max(broken - reporters - phosphate_lost, 0.0);
        const double informative =
            std::min(1.0, backbone_share_ * (resonant ? 1 : 1.15 * logistic((11 - excess) / 5)));
        for_each_backbone(rest * informative, true,
                          [&](const Chain& chain, std::span<const Piece> prefixes, Chance quirks) {
                              break_amide_bonds(chain, prefixes, resonant ? -1 : 0.05 * std::exp(excess / 9),
                                                quirks);
                          });
        scaled_to(rest * (1 - informative), [&] { add_debris(resonant); });
    }

    /// The reaction runs as the square of the charge. Where charges are few for the mass, the fragments
    /// cling together and only a charge-reduced precursor is seen, unless collisions shake them apart.
    void transfer_electron(double reaction_ms, bool supplemented, double share) {
        const double rate_per_ms = 0.0045 * charge_ * charge_;
        const double reacted = share * (reaction_ms > 0 ? 1 - std::exp(-rate_per_ms * reaction_ms) : 0.85);
        add(analyte_.mass, charge_, share - reacted, tags_);
        if (charge_ == 1) return;
        const double remaining = reacted * (charge_ - 1) / charge_;
        const double apart = (charge_ == 2 ? 0.35 : 0.85) * logistic((850 - analyte_.mass / charge_) / 130);
        const double separated = supplemented ? 0.35 + 0.6 * apart : apart;
        add(analyte_.mass + hydrogen_mass, charge_ - 1, remaining * (1 - separated), tags_);
        for_each_backbone(remaining * separated, false,
                          [&](const Chain& chain, std::span<const Piece> prefixes, Chance quirks) {
                              break_amine_bonds(chain, prefixes, quirks);
                          });
    }

private:
    void add(Mass neutral, Charge charge, double share, int tags) {
        if (share > 0 && neutral > 0)
            fragments_.push_back({mz_of(neutral, charge), static_cast<float>(share), charge, tags});
    }

    /// Runs `make`, whose shares are relative, and scales them to add up to `share`.
    template <typename Make>
    void scaled_to(double share, const Make& make) {
        const std::size_t first = fragments_.size();
        make();
        const auto made = std::span(fragments_).subspan(first);
        double sum = 1e-30;  // An extreme energy leaves next to nothing.
        for (const Fragment& product : made) sum += product.share;
        for (Fragment& product : made) product.share = static_cast<float>(product.share * share / sum);
    }

    /// Shares `share` among the chains, each with its partner attached or, if the linker breaks, with a stub.
    template <typename Break>
    void for_each_backbone(double share, bool linker_may_break, const Break& break_bonds) {
        const IsobaricTag tag = sample_.settings.tag;
        const LinkerMasses linker = linker_masses(sample_.settings.linker);
        for (std::size_t i = 0; i < analyte_.chains.size(); ++i) {
            const Chain& chain = analyte_.chains[i];
            const Chance quirks(analyte_.identity, 32 + 16 * i + charge_);
            const auto with = [&](const Piece& attached, double part) {
                scaled_to(part, [&] { break_bonds(chain, prefixes_of(chain, tag, attached), quirks); });
            };
            if (analyte_.chains.size() == 1) return with({}, share);
            // One chain of a pair usually fragments better than the other.
            const double own_share = share * (i == 0 ? 0.65 : 0.35);
            const bool breaks = linker_may_break && linker.short_stub > 0;
            Piece partner = prefixes_of(analyte_.chains[1 - i], tag, {}).back();
            partner.mass += water_mass + linker.whole;
            with(partner, own_share * (breaks ? 0.25 : 1));
            for (const Mass stub : {linker.short_stub, linker.long_stub}) {
                if (!breaks) break;
                add(chain_mass(chain, tag) + stub, std::max(1, (charge_ + static_cast<Charge>(i)) / 2),
                    own_share * 0.2, 0);
                with({.mass = stub}, own_share * 0.175);
            }
        }
    }

    /// One side of a broken bond, at each charge that it may take of `charges`.
    void add_side(const Piece& side, const Piece& other, IonSeries series, Charge charges, double weight,
                  bool by_collision) {
        const double p = side.pull() / (side.pull() + other.pull());
        const Charge most =
            std::clamp(static_cast<Charge>(std::lround(side.residues / 4 + side.basicity / 2)), 1, charges);
        double chance = std::pow(1 - p, charges);
        for (Charge charge = 1; charge <= most; ++charge) {
            chance *= p / (1 - p) * (charges - charge + 1) / charge;
            // Like charges repel, so each side tends to keep at least one.
            const double share = weight * chance * (charge == charges && charges > 1 ? 0.25 : 1);
            const Mass mass = side.mass + IonChannel{series}.offset();
            add(mass, charge, share, side.tags);
            if (!by_collision) {
                add(mass + (series == IonSeries::c ? -1 : 1) * hydrogen_mass, charge,
                    share * (charge_ == 2 ? 0.8 : 0.25), side.tags);
                continue;
            }
            if (side.labile_phosphates > 0) add(mass - phosphoric_acid_mass, charge, share * 0.9, side.tags);
            const double loss = share * (series == IonSeries::b ? 0.22 : 0.09);
            if (side.water_losers > 0) add(mass - water_mass, charge, loss, side.tags);
            if (side.ammonia_losers > 0) add(mass - ammonia_mass, charge, loss * 0.8, side.tags);
        }
    }

    /// A beam's further collisions wear long ions down at `wear` for each residue, b ions the faster.
    void break_amide_bonds(const Chain& chain, std::span<const Piece> prefixes, double wear, Chance quirks) {
        const bool beam = wear > 0;
        for (std::size_t bond = 1; bond < chain.sequence.size(); ++bond) {
            const char left = chain.sequence[bond - 1];
            const char right = chain.sequence[bond];
            double weight = quirks.log_normal(1.5 - 0.7 * mobility_);
            if (right == 'P') weight *= 6;
            if (left == 'P') weight *= 0.12;
            if (left == 'G' || left == 'S') weight *= 0.5;
            if (left == 'V' || left == 'I' || left == 'L') weight *= 1.5;
            if (left == 'D' || left == 'E')
                weight *= 1 + (left == 'D' ? 12 : 3) * (1 - mobility_) * (1 - mobility_);
            if (bond == 1) weight *= 0.15;
            const Piece& front = prefixes[bond];
            const Piece back = prefixes.back() - front;
            const double b_survives = (beam ? 0.9 * std::exp(-5 * wear * std::max(front.residues - 2, 0.0) /
                                                             (1 + front.basicity + front.tags))
                                            : 0.8) *
                                      quirks.log_normal(0.4);
            add_side(back, front, IonSeries::y, charge_,
                     weight * (beam ? std::exp(-wear * back.residues) : 1), true);
            if (bond > 1 || front.tags > 0)
                add_side(front, back, IonSeries::b, charge_, weight * b_survives, true);
            if (beam && bond == 2) add(front.mass - carbon_monoxide_mass, 1, weight * 0.5, front.tags);
        }
    }

    void break_amine_bonds(const Chain& chain, std::span<const Piece> prefixes, Chance quirks) {
        for (std::size_t bond = 1; bond < chain.sequence.size(); ++bond) {
            const double weight = quirks.log_normal(0.6);
            if (chain.sequence[bond] == 'P') continue;
            const Piece back = prefixes.back() - prefixes[bond];
            add_side(prefixes[bond], back, IonSeries::c, charge_ - 1, weight, false);
            add_side(back, prefixes[bond], IonSeries::z_dot, charge_ - 1, weight, false);
        }
    }

    /// What tells a search nothing: internal and immonium ions, and small losses from the precursor.
    void add_debris(bool resonant) {
        Chance quirks(analyte_.identity, 24);
        add(analyte_.mass - water_mass, charge_, resonant ? 4 : 0.5, tags_);
        for (int i = 0; analyte_.chains.empty() && i < 12; ++i)
            add(analyte_.mass * quirks.uniform(0.15, 0.95), 1, quirks.log_normal(1), 0);
        for (const Chain& chain : analyte_.chains) {
            for (std::size_t first = 1; first + 1 < chain.sequence.size(); ++first) {
                Mass mass = mass_at(chain, first, sample_.settings.tag);
                if (!resonant) add(mass - carbon_monoxide_mass, 1, quirks.log_normal(1.2) * 0.8, 0);
                double weight = chain.sequence[first] == 'P' ? 4 : 1;
                for (std::size_t last = first + 1;
                     last + 1 < chain.sequence.size() && last < first + (resonant ? 8 : 5); ++last) {
                    mass += mass_at(chain, last, sample_.settings.tag);
                    const Mass lost =
                        quirks.happens(0.3) ? (quirks.happens(0.5) ? water_mass : carbon_monoxide_mass) : 0;
                    add(mass - lost, 1, weight * quirks.log_normal(1.2), 0);
                    weight *= resonant ? 0.9 : 0.55;
                }
            }
        }
    }

    void add_reporters(double share) {
        if (share <= 0) return;
        const auto channels = reporter_channels(sample_.settings.tag);
        const ChannelShares& shares = sample_.channels[analyte_.chains.front().protein];
        for (std::size_t i = 0; i < channels.size(); ++i)
            add(channels[i].mz - proton_mass, 1, share * shares[i], 0);
    }

    const Sample& sample_;
    const Analyte& analyte_;
    Charge charge_;
    std::vector<Fragment>& fragments_;
    Chance own_;
    int tags_ = 0;
    bool labile_ = false;
    double mobility_ = 1;  ///< 1 with a mobile proton, and near 0 when arginines hold them all.
    double best_energy_ = 0;
    double backbone_share_ = 0;
};

}  // namespace

double reporter_yield(double energy) {
    return 0.5 * logistic((energy - 44) / 7);
}

void fragment(const Sample& sample, const Analyte& analyte, Charge charge, const Fragmentation& activation,
              std::vector<Fragment>& fragments) {
    constexpr float usual_energy = 30;
    fragments.clear();
    Fragmenter fragmenter(sample, analyte, charge, fragments);
    double by_collision = 1;
    if (uses_electrons(activation.activation)) {
        by_collision = activation.activation == Activation::ethcd ? 0.4 : 0;
        fragmenter.transfer_electron(activation.reaction_time_ms, by_collision > 0, 1 - by_collision);
    }
    const auto energies =
        activation.energies.empty() ? std::span(&usual_energy, 1) : std::span(activation.energies);
    for (const float energy : energies) {
        if (by_collision == 0) break;
        fragmenter.collide(energy, activation.activation == Activation::cid,
                           by_collision / static_cast<double>(energies.size()));
    }
}

}  // namespace ionpilot::simulator
