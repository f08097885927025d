//! Where the islands of a solve on several ranks ran.

use maud::{Markup, html};

use crate::report::page::{table, words};
use crate::report::text::amount;
use crate::solve::cluster::RankSummary;

/// Nothing for a solve that had no ranks.
pub(super) fn section(ranks: &[RankSummary]) -> Markup {
    let rows = html! {
        @for (number, rank) in ranks.iter().enumerate() {
            tr {
                td { (number) }
                (words(&rank.host))
                td { (rank.islands.start + 1) @if rank.islands.len() > 1 { "–" (rank.islands.end) } }
                td { (rank.threads) }
                td { (amount(rank.account.migration_bytes as f64)) }
            }
        }
    };
    html! {
        @if !ranks.is_empty() {
            p { "The islands ran on these MPI ranks." }
            (table(&["Rank", "<Host", "Islands", "Threads", "Bytes sent"], &rows))
        }
    }
}
