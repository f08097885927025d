//! Whether a point or a comma in a number is the decimal mark or groups thousands. Every reader
//! decides that here.

const CURRENCY_SIGNS: [char; 5] = ['€', '$', '£', '¥', '₹'];
const CURRENCY_CODES: [&str; 16] = [
    "EUR", "USD", "GBP", "CHF", "CAD", "AUD", "SEK", "NOK", "DKK", "PLN", "CZK", "JPY", "INR",
    "euro", "kr", "zł",
];

/// A number with a decimal point or comma. NaN is none.
pub(crate) fn decimal(cell: &str) -> Option<f64> {
    let respelt = || cell.replace(',', ".").replace('−', "-").parse();
    let value: f64 = cell.parse().or_else(|_| respelt()).ok()?;
    (!value.is_nan()).then_some(value)
}

/// What the marks of a number are, as far as the number alone can tell.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Marks {
    Certain {
        decimal: Option<char>,
        grouping: Option<char>,
    },
    /// One mark before three digits, as in `1,234`.
    Doubtful(char),
}

/// `None` if the marks make no number, as in `1.2.3`.
fn marks(number: &str) -> Option<Marks> {
    let is_mark = |c: char| matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace();
    let certain = |decimal, grouping| Some(Marks::Certain { decimal, grouping });
    let Some(first) = number.chars().find(|&c| is_mark(c)) else {
        return certain(None, None);
    };
    let last = number.chars().rfind(|&c| is_mark(c))?;
    let has_fraction = last != first && matches!(last, '.' | ',');
    let whole = match has_fraction {
        true => number.rsplit_once(last)?.0,
        false => number,
    };
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.trim_start_matches(['-', '+', '−']).split(first);
    let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    let is_grouped = groups.next().is_some_and(|g| leads(g) && is_digits(g))
        && groups.all(|group| group.len() == 3 && is_digits(group));
    let is_lone = matches!(first, '.' | ',') && number.matches(is_mark).count() == 1;
    match (is_grouped, is_lone) {
        (true, true) => Some(Marks::Doubtful(first)),
        (false, true) => certain(Some(first), None),
        (true, false) => certain(has_fraction.then_some(last), Some(first)),
        (false, false) => None,
    }
}

/// A cell's digits, and the currency before or after them, which is empty if there is none.
pub(crate) fn split_currency(cell: &str) -> (&str, &str) {
    if let Some(sign) = cell.matches(CURRENCY_SIGNS).next() {
        return (cell.trim_matches(CURRENCY_SIGNS).trim(), sign);
    }
    let digits = cell.trim_matches(char::is_alphabetic);
    match cell.strip_prefix(digits).or(cell.strip_suffix(digits)) {
        Some(code) if CURRENCY_CODES.iter().any(|c| c.eq_ignore_ascii_case(code)) => {
            (digits.trim(), code)
        }
        _ => (cell, ""),
    }
}

/// Whether a unit is a sign such as `€`.
pub(crate) fn is_currency_sign(unit: &str) -> bool {
    unit.starts_with(CURRENCY_SIGNS)
}

/// A cell that holds a number.
struct Reading {
    /// A doubtful mark counts as the decimal mark here.
    value: f64,
    marks: Marks,
    is_money: bool,
}

fn reading(cell: &str) -> Option<Reading> {
    let (digits, currency) = split_currency(cell.trim());
    let marks = marks(digits)?;
    let value = match marks {
        Marks::Certain {
            grouping: Some(mark),
            ..
        } => decimal(&digits.replace(mark, ""))?,
        _ => decimal(digits)?,
    };
    Some(Reading {
        value: value + 0.0,
        marks,
        is_money: !currency.is_empty(),
    })
}

/// Whether a cell is a number under some convention.
pub(crate) fn is_number(cell: &str) -> bool {
    reading(cell).is_some()
}

/// What the numbers of one file show of its use of points and commas.
#[derive(Clone, Debug, Default)]
pub(crate) struct Convention {
    decimal: Vec<char>,
    grouping: Vec<char>,
    /// The decimal marks of amounts with a currency.
    decimal_in_money: Vec<char>,
    /// Whether an amount with a currency has no mark at all, as `950 €`.
    has_whole_money: bool,
    /// Whether something other than the file's numbers suggests decimal commas.
    expects_commas: bool,
}

impl Convention {
    /// Learns from a cell. Gives its mark if the cell alone leaves that in doubt.
    pub(crate) fn observe(&mut self, cell: &str) -> Option<char> {
        let add = |seen: &mut Vec<char>, mark: Option<char>| {
            seen.extend(mark.filter(|mark| !seen.contains(mark)));
        };
        let reading = reading(cell)?;
        let (decimal, grouping) = match reading.marks {
            Marks::Doubtful(mark) => return Some(mark),
            Marks::Certain { decimal, grouping } => (decimal, grouping),
        };
        add(&mut self.decimal, decimal);
        add(&mut self.grouping, grouping);
        if reading.is_money {
            add(&mut self.decimal_in_money, decimal);
            self.has_whole_money |= decimal.is_none() && grouping.is_none();
        }
        None
    }

    /// Stops a doubtful point from counting as the decimal mark merely because that is usual.
    pub(crate) fn expect_commas(&mut self) {
        self.expects_commas = true;
    }

    /// Whether some number has `mark` where it can only be the decimal mark, as in `0,1`.
    pub(crate) fn shows_decimal(&self, mark: char) -> bool {
        self.decimal.contains(&mark)
    }

    /// Whether the file shows or suggests decimal commas, and no decimal points.
    pub(crate) fn suggests_commas(&self) -> bool {
        (self.expects_commas || self.shows_decimal(',')) && !self.shows_decimal('.')
    }

    /// As [`Self::number`], but a point is not the decimal mark merely because that is usual.
    pub(crate) fn certain_number(&self, cell: &str) -> Result<f64, String> {
        self.read(cell, false)
    }

    /// The number in `cell`, which may be infinite, or what is wrong with it.
    pub(crate) fn number(&self, cell: &str) -> Result<f64, String> {
        self.read(cell, true)
    }

    fn read(&self, cell: &str, expects_points: bool) -> Result<f64, String> {
        let reading = reading(cell).ok_or("is not a number")?;
        let Marks::Doubtful(mark) = reading.marks else {
            return Ok(reading.value);
        };
        let mut groups = self.grouping.contains(&mark);
        let is_decimal = if reading.is_money && !self.decimal_in_money.contains(&mark) {
            // Money seldom has three decimals, so less is needed to show that the mark groups.
            let has_other_mark = !self.decimal.is_empty() || (mark == '.' && self.expects_commas);
            groups =
                (groups || self.has_whole_money || has_other_mark) && !self.shows_decimal(mark);
            false
        } else {
            let is_usual =
                expects_points && mark == '.' && !self.expects_commas && self.decimal.is_empty();
            self.shows_decimal(mark) || is_usual
        };
        match (is_decimal, groups) {
            (true, false) => Ok(reading.value),
            (false, true) => Ok((reading.value * 1000.0).round()),
            _ => {
                let (digits, _) = split_currency(cell.trim());
                Err(format!(
                    "is ambiguous: write {} if the mark groups thousands, or {digits}0 if it is a \
                     decimal mark",
                    digits.replace(mark, "")
                ))
            }
        }
    }
}
