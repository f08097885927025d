//! What both pages are made of. `maud` escapes every value that is spliced in.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::text::printable;

/// The browser itself refuses any script or request, whatever the page should come to hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// A whole, self-contained page. Only an instance can lack a `title`.
pub(super) fn page(kind: &str, title: &str, body: &Markup) -> String {
    let title = match title {
        "" => "Unnamed instance".into(),
        title => printable(title),
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · " (kind) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header { p.kind { (kind) } h1 { (title) } }
                main { (body) }
                footer { "Skerry " (env!("CARGO_PKG_VERSION")) }
            }
        }
    };
    page.into_string()
}

/// A plot with its title and a note on how to read it.
pub(super) fn figure(title: &str, plot: &Markup, note: &str) -> Markup {
    html! {
        figure {
            figcaption { (title) }
            (plot)
            @if !note.is_empty() { p.note { (note) } }
        }
    }
}

/// A row of named figures.
pub(super) fn facts(facts: &[(&str, String)]) -> Markup {
    html! { dl.facts { @for (name, value) in facts { div { dt { (name) } dd { (value) } } } } }
}

pub(super) fn warnings(warnings: &[String]) -> Markup {
    html! { @for warning in warnings { p.warning { "Warning: " (printable(warning)) } } }
}
