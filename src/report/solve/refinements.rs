//! What each refinement spent and gained, over all islands.

use maud::{Markup, html};

use crate::engine::{Outcome, RefinementTotals};
use crate::report::page::{table, words};
use crate::report::text::{amount, number, percent};
use crate::thief::Solution;

/// The section is empty if no island used a refinement.
pub(super) fn section(outcome: &Outcome<Solution>) -> Markup {
    let mut all = RefinementTotals::of_all(&outcome.islands);
    all.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    let rows = html! {
        @for totals in &all {
            tr {
                (words(&totals.name))
                td { (amount(totals.uses as f64)) }
                td { (amount(totals.evaluations as f64)) }
                td { (percent(totals.evaluations as f64 / outcome.evaluations.max(1) as f64)) }
                td { (number(totals.gain, 2)) }
            }
        }
    };
    html! {
        @if !all.is_empty() {
            (table(&["<Refinement", "Uses", "Evaluations", "Share of the run", "Gain"], &rows))
            p.note {
                "A gain sums the rises in objective of all solutions that the refinement worked on, "
                "whether or not they led to the answer."
            }
        }
    }
}
