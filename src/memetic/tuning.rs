//! The default solver's tuning values and switches, as an island reads them from its settings.

use std::ops::RangeInclusive;

use super::annealing::parameters::{MoveParameters, PenaltyParameters, RunParameters};
use super::packing::PackingParameters;
use super::recombination::RecombinationParameters;
use super::round::parameters::RoundParameters;
use super::soft_windows::parameters::SoftWindowParameters;
use super::tours::TourParameters;
use crate::parameters::{Parameter, Settings};

/// A value without natural bounds may be set to its default times or divided by this factor.
const LATITUDE: u32 = 100;

/// How a tuning value is declared and read. `keys` are its key, then those of a range's two ends.
pub(crate) trait Kind {
    type Value;
    fn declare(
        keys: [&'static str; 3],
        default: Self::Value,
        about: &'static str,
    ) -> Vec<Parameter>;
    fn read(keys: [&'static str; 3], settings: &Settings) -> Self::Value;
}

/// A number from 0 to 1.
pub(crate) struct Share;
/// A positive number.
pub(crate) struct Real;
/// A positive whole number.
pub(crate) struct Count;
/// A range of positive numbers, with the keys `NAME_min` and `NAME_max`.
pub(crate) struct Span;

fn around(default: f64) -> RangeInclusive<f64> {
    default / f64::from(LATITUDE)..=default * f64::from(LATITUDE)
}

impl Kind for Share {
    type Value = f64;

    fn declare(keys: [&'static str; 3], default: f64, about: &'static str) -> Vec<Parameter> {
        vec![Parameter::real(keys[0], default, 0.0..=1.0, about)]
    }

    fn read(keys: [&'static str; 3], settings: &Settings) -> f64 {
        settings.real(keys[0])
    }
}

impl Kind for Real {
    type Value = f64;

    fn declare(keys: [&'static str; 3], default: f64, about: &'static str) -> Vec<Parameter> {
        vec![Parameter::real(keys[0], default, around(default), about)]
    }

    fn read(keys: [&'static str; 3], settings: &Settings) -> f64 {
        settings.real(keys[0])
    }
}

impl Kind for Count {
    type Value = usize;

    fn declare(keys: [&'static str; 3], default: usize, about: &'static str) -> Vec<Parameter> {
        let (default, most) = (default as u64, default.max(1) as u64 * u64::from(LATITUDE));
        vec![Parameter::whole(
            keys[0],
            default,
            default.min(1)..=most,
            about,
        )]
    }

    fn read(keys: [&'static str; 3], settings: &Settings) -> usize {
        settings.whole(keys[0]) as usize
    }
}

impl Kind for Span {
    type Value = (f64, f64);

    fn declare(
        keys: [&'static str; 3],
        default: (f64, f64),
        about: &'static str,
    ) -> Vec<Parameter> {
        let end = |key, default| Parameter::real(key, default, around(default), about);
        vec![end(keys[1], default.0), end(keys[2], default.1)]
    }

    fn read(keys: [&'static str; 3], settings: &Settings) -> (f64, f64) {
        let [min, max] = [keys[1], keys[2]].map(|key| settings.real(key));
        (min.min(max), min.max(max))
    }
}

/// Declares a struct of tuning values, so that each stands once, with its meaning and its default.
///
/// A field's key is `expert.GROUP_FIELD`, or the documented key that follows `=>`.
macro_rules! tuning {
    ($vis:vis struct $type:ident in $group:literal {
        $($(#[doc = $doc:literal])+ $field:ident: $kind:ident = $value:expr $(=> $key:literal)?,)+
    }) => {
        #[derive(Clone, Debug)]
        $vis struct $type {
            $($(#[doc = $doc])+
            $vis $field: <$crate::memetic::tuning::$kind as $crate::memetic::tuning::Kind>::Value,)+
        }

        impl Default for $type {
            fn default() -> Self {
                Self { $($field: $value,)+ }
            }
        }

        impl $type {
            $vis fn parameters() -> Vec<$crate::parameters::Parameter> {
                use $crate::memetic::tuning as kinds;
                [$(<kinds::$kind as kinds::Kind>::declare(
                    kinds::tuning!(@keys $group $field $($key)?),
                    $value,
                    concat!($($doc),+).trim().trim_end_matches('.'),
                ),)+]
                .concat()
            }

            $vis fn read(settings: &$crate::parameters::Settings) -> Self {
                use $crate::memetic::tuning as kinds;
                Self {
                    $($field: <kinds::$kind as kinds::Kind>::read(
                        kinds::tuning!(@keys $group $field $($key)?),
                        settings,
                    ),)+
                }
            }
        }
    };
    (@keys $group:literal $field:ident $key:literal) => {
        [$key, concat!($key, "_min"), concat!($key, "_max")]
    };
    (@keys $group:literal $field:ident) => {
        [
            concat!("expert.", $group, "_", stringify!($field)),
            concat!("expert.", $group, "_", stringify!($field), "_min"),
            concat!("expert.", $group, "_", stringify!($field), "_max"),
        ]
    };
}
pub(crate) use tuning;

/// Declares the parts that the key `without` can switch off.
macro_rules! parts {
    ($($part:ident = $name:literal: $about:literal,)+) => {
        /// A part of the default solver that can be switched off.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Part { $(#[doc = $about] $part,)+ }
        const PARTS: &[(&str, &str)] = &[$(($name, $about),)+];
    };
}

parts! {
    Crossover = "crossover": "All recombination of solutions",
    AnnealedCrossover = "annealed-crossover": "Crossover with many donors, at a falling temperature",
    Merging = "merging": "Crossover with what other islands made of the same solution",
    Decomposition = "decomposition": "Giving each of many islands its own stretch of a large tour",
    Halving = "halving": "The race of several solutions; without it only the best is refined",
    Bandit = "bandit": "Sharing evaluations by recent gains; without it refinements get equal shares",
    Surrogate = "surrogate": "The surrogate, with annealing of segments and guided Lin-Kernighan",
    SoftWindows = "soft-windows": "Lin-Kernighan under soft windows, as a start and as a refinement",
    Coarsening = "coarsening": "The coarse levels of a start under soft windows",
    Segments = "segments": "The refinement that anneals the order of long segments",
    Guided = "guided": "The refinement by guided Lin-Kernighan",
    Reheat = "reheat": "The refinement that anneals the whole solution gently",
    Area = "area": "The refinement that anneals one area of the map",
    Stretch = "stretch": "The refinement that anneals one stretch of the tour",
    Bottleneck = "bottleneck": "The refinement that anneals stretches that more load would make late",
    Repair = "repair": "Episodes that only make a late solution less late",
    StretchRepair = "stretch-repair": "On a large instance, annealing of the stretch around each late stop in turn",
    Round = "round": "The refinement that anneals a round with its choice of stops",
    PlainForm = "plain-form": "On a round, the operators for trips through every city and back",
    Shortening = "shortening": "Without rent, the last pass that shortens the trip at equal profit",
    LocalTemperature = "local-temperature": "Temperatures that follow the legs and prices around each city",
    RelaxedPacking = "relaxed-packing": "Packing by the interior-point method",
    CorePacking = "core-packing": "Packing by the dynamic program",
}

impl Part {
    pub(crate) fn name(self) -> &'static str {
        PARTS[self as usize].0
    }
}

/// The switches, and the tuning values of every family of operators.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tuning {
    /// A bit for each part that is switched off.
    without: u32,
    pub(crate) moves: MoveParameters,
    pub(crate) penalties: PenaltyParameters,
    pub(crate) run: RunParameters,
    pub(crate) packing: PackingParameters,
    pub(crate) tours: TourParameters,
    pub(crate) recombination: RecombinationParameters,
    pub(crate) soft: SoftWindowParameters,
    pub(crate) round: RoundParameters,
}

impl Tuning {
    pub(crate) fn parameters() -> Vec<Parameter> {
        let about = "The parts of the solver to switch off";
        [
            vec![Parameter::list("without", &[], PARTS.to_vec(), about)],
            MoveParameters::parameters(),
            PenaltyParameters::parameters(),
            RunParameters::parameters(),
            PackingParameters::parameters(),
            TourParameters::parameters(),
            RecombinationParameters::parameters(),
            SoftWindowParameters::parameters(),
            RoundParameters::parameters(),
        ]
        .concat()
    }

    pub(crate) fn read(settings: &Settings) -> Self {
        let is_off = |&part: &usize| settings.list("without").contains(&PARTS[part].0.into());
        Self {
            without: (0..PARTS.len()).filter(is_off).map(|part| 1 << part).sum(),
            moves: MoveParameters::read(settings),
            penalties: PenaltyParameters::read(settings),
            run: RunParameters::read(settings),
            packing: PackingParameters::read(settings),
            tours: TourParameters::read(settings),
            recombination: RecombinationParameters::read(settings),
            soft: SoftWindowParameters::read(settings),
            round: RoundParameters::read(settings),
        }
    }

    /// Whether `part` is switched on.
    pub(crate) fn uses(&self, part: Part) -> bool {
        self.without & 1 << part as u32 == 0
    }
}
