//! Numbers and names as a reader sees them.

/// Whether a character is a control code, or reorders what follows it.
pub(crate) fn is_unsafe_to_print(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with the characters that are unsafe to print replaced.
pub(crate) fn printable(text: &str) -> String {
    text.replace(is_unsafe_to_print, "\u{fffd}")
}

/// `value` to so many decimals, with no sign on a zero and no endless row of digits.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if value.abs() >= 1e15 {
        return format!("{value:.3e}");
    }
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(digits) if digits.bytes().all(|b| matches!(b, b'0' | b'.')) => digits.to_owned(),
        _ => text,
    }
}

/// As [`fixed`], typeset: thousands apart and a real minus sign.
pub(super) fn number(value: f64, decimals: usize) -> String {
    let plain = fixed(value, decimals);
    let (mut text, digits) = match plain.strip_prefix('-') {
        Some(digits) => ("−".to_owned(), digits),
        None => (String::new(), plain.as_str()),
    };
    let whole = digits.bytes().take_while(u8::is_ascii_digit).count();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && index < whole && (whole - index) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `value` to at most two decimals. What is not zero never reads as zero.
pub(crate) fn amount(value: f64) -> String {
    match value {
        _ if value.fract() == 0.0 => number(value, 0),
        _ if value.abs() < 0.005 => format!("{value:.1e}"),
        _ => number(value, 2),
    }
}

/// A `figure` followed by its unit, if it has one.
pub(crate) fn with_unit(figure: String, unit: &str) -> String {
    match unit {
        "" => figure,
        _ => format!("{figure} {}", printable(unit)),
    }
}

/// "1 city" or "2,000 cities".
pub(crate) fn count(how_many: usize, one: &str, many: &str) -> String {
    let noun = if how_many == 1 { one } else { many };
    format!("{} {noun}", number(how_many as f64, 0))
}

/// A share in whole percent. Only none reads as 0% and only all as 100%.
pub(super) fn percent(share: f64) -> String {
    let rounded = (share * 100.0).round();
    let partial = share > 0.0 && share < 1.0;
    let shown = if partial {
        rounded.clamp(1.0, 99.0)
    } else {
        rounded
    };
    format!("{shown}%")
}

/// "a, b and c", or "a, b and 7 more" past `most` names.
pub(crate) fn list(names: impl IntoIterator<Item = impl AsRef<str>>, most: usize) -> String {
    let mut names: Vec<_> = (names.into_iter())
        .map(|name| printable(name.as_ref()))
        .collect();
    if names.len() > most + 1 {
        let more = names.split_off(most).len();
        names.push(format!("{} more", number(more as f64, 0)));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_zero_has_no_sign() {
        assert_eq!(number(-1234567.891, 2), "−1,234,567.89");
        assert_eq!(number(999.999, 2), "1,000.00");
        assert_eq!(number(-0.001, 2), "0.00");
        assert_eq!(number(1e300, 2), "1.000e300");
    }

    #[test]
    fn rounding_hides_neither_a_little_lateness_nor_one_infeasible_run() {
        assert_eq!(amount(0.00002), "2.0e-5");
        assert_eq!(percent(999.0 / 1000.0), "99%");
        assert_eq!(percent(1.0 / 1000.0), "1%");
        assert_eq!(percent(1.0), "100%");
    }

    #[test]
    fn escape_codes_and_direction_overrides_are_replaced() {
        assert_eq!(printable("a\x1b[2J\n\u{202e}μ"), "a�[2J��μ");
    }

    #[test]
    fn a_long_list_counts_its_tail() {
        assert_eq!(list(["a"], 2), "a");
        assert_eq!(list(["a", "b", "c"], 2), "a, b and c");
        assert_eq!(list(["a", "b", "c", "d"], 2), "a, b and 2 more");
    }
}
