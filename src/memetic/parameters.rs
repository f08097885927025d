//! The default solver's keys. Every other tuning value is a constant beside its use.

use crate::parameters::{Parameter, Settings};

/// Declares the parts that the key `without` can switch off.
macro_rules! parts {
    ($($part:ident = $name:literal: $about:literal,)+) => {
        /// A part of the default solver that can be switched off.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Part { $(#[doc = $about] $part,)+ }
        pub(super) const PARTS: &[(Part, &str, &str)] = &[$((Part::$part, $name, $about),)+];
    };
}

parts! {
    Crossover = "crossover": "All recombination of solutions",
    Merging = "merging": "Crossover with what other islands made of the same solution",
    Greedy = "greedy": "The greedy start, where stops are optional",
    Rebuild = "rebuild": "Ruin and recreate, where stops are optional and have windows",
    Surrogate = "surrogate": "The surrogate, with annealing of segments and guided Lin-Kernighan",
    SoftWindows = "soft-windows": "Lin-Kernighan under soft windows, as a start and as a refinement",
    Coarsening = "coarsening": "The coarse levels of a start under soft windows",
    Segments = "segments": "Annealing of the order of long segments, in a start and as a refinement",
    Guided = "guided": "The refinement by guided Lin-Kernighan",
    Reheat = "reheat": "The refinement that anneals the whole solution gently",
    StretchRepair = "stretch-repair": "In a short run under narrow windows, annealing around each late stop in turn",
    Repair = "repair": "Episodes that only make a late solution less late",
    Shortening = "shortening": "Without rent, the last pass that shortens the trip at equal profit",
    LocalTemperature = "local-temperature": "Temperatures that follow the legs and prices around each city",
    RelaxedPacking = "relaxed-packing": "Packing by the interior-point method",
    CorePacking = "core-packing": "Packing by the dynamic program",
}

impl Part {
    pub(super) fn name(self) -> &'static str {
        PARTS[self as usize].1
    }
}

/// When an island turns to the best member.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Adopt {
    /// When the share for exploring is spent.
    #[default]
    Late,
    /// Also when the others have stalled, in place of a new start.
    Stalled,
    Always,
}

/// Declares the keys whose values are numbers, so that each stands once with its default and its meaning.
macro_rules! keys {
    ($($key:ident: $kind:ident = $default:literal in $range:expr => $about:literal,)+) => {
        /// An island's values of the keys. A checkpoint holds them in its plan, and not in the search's state.
        #[derive(Default)]
        pub(super) struct Keys {
            pub(super) without: Vec<Part>,
            pub(super) adopt: Adopt,
            $(#[doc = $about] pub(super) $key: f64,)+
        }

        impl Keys {
            pub(super) fn parameters() -> Vec<Parameter> {
                let parts = PARTS.iter().map(|&(_, name, about)| (name, about)).collect();
                let about = "When an island turns to the best solution of all";
                vec![
                    Parameter::list("without", &[], parts, "The parts of the solver to switch off"),
                    Parameter::choice("adopt", "late", &["late", "stalled", "always"], about),
                    $(Parameter::$kind(stringify!($key), $default, $range, $about),)+
                ]
            }

            pub(super) fn read(settings: &Settings) -> Self {
                let is_off = |part: &Part| settings.list("without").contains(&part.name().into());
                Self {
                    without: PARTS.iter().map(|it| it.0).filter(is_off).collect(),
                    adopt: match settings.text("adopt") {
                        "always" => Adopt::Always,
                        "stalled" => Adopt::Stalled,
                        _ => Adopt::Late,
                    },
                    $($key: settings.$kind(stringify!($key)) as f64,)+
                }
            }
        }
    };
}

keys! {
    explore: real = 0.85 in 0.05..=1.0 => "The share of the budget in which starts are made and several solutions are refined",
    heat: real = 1.0 in 0.01..=100.0 => "A factor on the first temperature of each annealing",
    population: whole = 48 in 1..=4800 => "The most members of the population",
    starts: real = 48.0 in 0.48..=4800.0 => "The most starts that all islands together plan for",
    start_share: real = 0.3 in 0.0..=1.0 => "The share of the exploration that goes to starts",
    start_length: real = 250.0 in 2.5..=25e3 =>
        "Islands plan fewer starts until each gets this many evaluations for each unit of size",
    soft_start_length: real = 4000.0 in 8.0..=8e4 =>
        "The evaluations of a start under soft windows for each of 1,000 cities; more cities need more each",
    round_start_length: real = 250.0 in 2.5..=5e5 => "The further evaluations of a start for each optional city",
    patience: real = 5e3 in 50.0..=5e5 =>
        "A member has stalled after this many evaluations for each city without a gain",
    crossover_share: real = 0.5 in 0.0..=1.0 =>
        "The probability that an episode recombines two members, in place of refining one",
    refinement_share: real = 0.025 in 0.0..=1.0 =>
        "The share of an island's budget that one refinement may take",
    soft_start_share: real = 0.7 in 0.0..=1.0 =>
        "The most of the budget that a start under soft windows may take",
    coarse_share: real = 0.3 in 0.0..=1.0 => "The share of such a start that goes to the coarse levels",
    soft_temperature: real = 1.0 in 0.01..=100.0 =>
        "The first temperature of such a start on the instance itself, in legs",
}
