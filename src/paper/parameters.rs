//! The parameters that the paper's algorithms share, with the defaults of its section 7.

use crate::paper::incremental::EvaluationMethod;
use crate::paper::operators::pack_iterative::PackIterativeParameters;
use crate::parameters::{Parameter, Settings};

/// Tour initialisation's M.
pub(super) fn penalty_parameter() -> Parameter {
    Parameter::real(
        "M",
        10_000.0,
        0.0..=1e15,
        "penalty for a missed window in tour initialisation",
    )
}

/// PackIterative's c, δ, q and e, and the choice of evaluator.
pub(super) fn packing_parameters() -> [Parameter; 5] {
    [
        Parameter::real(
            "c",
            5.0,
            0.0..=1000.0,
            "the exponent that packing starts from",
        ),
        Parameter::real(
            "delta",
            2.5,
            0.0..=1000.0,
            "PackIterative's first step to each side of c",
        ),
        Parameter::whole("q", 20, 0..=1000, "PackIterative's most rounds"),
        Parameter::real(
            "e",
            0.1,
            0.0..=1e15,
            "PackIterative ends when both sides are this close to the middle",
        ),
        Parameter::choice(
            "evaluator",
            "fast",
            &["fast", "plain"],
            "how candidates are evaluated; the result is the same",
        ),
    ]
}

pub(super) fn pack_iterative(settings: &Settings) -> PackIterativeParameters {
    PackIterativeParameters {
        centre: settings.real("c"),
        spread: settings.real("delta"),
        rounds: settings.whole("q"),
        tolerance: settings.real("e"),
    }
}

pub(super) fn method(settings: &Settings) -> EvaluationMethod {
    match settings.text("evaluator") {
        "plain" => EvaluationMethod::Plain,
        _ => EvaluationMethod::Fast,
    }
}
