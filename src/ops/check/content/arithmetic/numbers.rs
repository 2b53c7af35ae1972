//! Reads the numbers of one cell, as in "12 (5.0%)", "-1.2 (-3.1; NE)" and "41 - 80".

use crate::model::Table;

/// What stands in for a number that there is not.
const MISSING: [&str; 9] = ["ne", "na", "nc", "nr", "nd", "nan", "inf", "n/a", "n.a."];
/// This many rows show how a table writes its numbers, and what a column holds.
pub(super) const ROWS_READ: usize = 500;
/// No statistic has more parts, and a longer cell is prose or a list.
const MOST_NUMBERS: usize = 12;
/// Sums of counts of this size cannot overflow.
const LARGEST_COUNT: f64 = 1e10;
/// A tie may round either way, and binary fractions only come close to one.
const TIE: f64 = 1e-9;

#[derive(Clone, Copy, Default)]
pub(super) struct Number {
    /// `None` for "NE" and the like.
    pub value: Option<f64>,
    pub decimals: u8,
    /// The '<' of "<0.1", or a '>'.
    pub bound: Option<char>,
    /// What parts it from the number before: '(' for any bracket, ')', '/', '\n', ',' or ' '.
    pub after: char,
    pub has_percent_sign: bool,
}

impl Number {
    /// The least and the greatest value that would be printed so.
    pub(super) fn range(self) -> Option<[f64; 2]> {
        let (value, half) = (self.value?, 0.5 / 10_f64.powi(self.decimals.into()) + TIE);
        Some(match self.bound {
            Some('<') => [f64::NEG_INFINITY, value + TIE],
            Some(_) => [value - TIE, f64::INFINITY],
            None => [value - half, value + half],
        })
    }

    /// Whether it is the greater, however both were rounded. 5.04 is not above 5.0.
    pub(super) fn is_above(self, other: Self) -> bool {
        let are_alike = self.decimals == other.decimals && self.bound.or(other.bound).is_none();
        match (self.range(), other.range()) {
            (Some(_), Some(_)) if are_alike => self.value > other.value,
            (Some([least, _]), Some([_, greatest])) => least > greatest,
            _ => false,
        }
    }

    pub(super) fn as_count(self) -> Option<u64> {
        let is_plain = self.decimals == 0 && self.bound.is_none() && !self.has_percent_sign;
        self.value
            .filter(|value| is_plain && (0.0..LARGEST_COUNT).contains(value))
            .map(|n| n as u64)
    }
}

impl std::fmt::Display for Number {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let bound = self.bound.map(String::from).unwrap_or_default();
        write!(formatter, "{bound}{:.*}", self.decimals.into(), self.value.unwrap_or(f64::NAN))
    }
}

/// How one table writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    decimal_mark: char,
    thousands_mark: char,
}

impl Notation {
    pub(super) fn of(table: &Table) -> Self {
        let cells = table.rows.iter().take(ROWS_READ).flat_map(|row| row.cells.iter().skip(1));
        // "1,204" and "1.204" could be either.
        let with_decimals = |mark: char| {
            let has_them = |cell: &&String| {
                cell.match_indices(mark).any(|(at, _)| {
                    cell[..at].ends_with(|sign: char| sign.is_ascii_digit())
                        && (1..3).contains(&digits(&cell[at + 1..]))
                })
            };
            cells.clone().filter(has_them).count()
        };
        match with_decimals(',') > with_decimals('.') {
            true => Self { decimal_mark: ',', thousands_mark: '.' },
            false => Self { decimal_mark: '.', thousands_mark: ',' },
        }
    }

    /// `None` if the cell has words, or anything else that is no number.
    pub(super) fn read(self, cell: &str) -> Option<Vec<Number>> {
        let mut numbers: Vec<Number> = Vec::new();
        let (mut rest, mut next) = (cell, Number::default());
        while let Some(sign) = rest.chars().next() {
            let mut length = sign.len_utf8();
            let tail = &rest[length..];
            let follows_number = !numbers.is_empty() && ['\0', ' '].contains(&next.after);
            let is_minus = "-−–".contains(sign) && self.starts_number(tail);
            if is_minus && follows_number && next.after == ' ' {
                // "-5 -3" ends at 3 or at minus 3.
                return None;
            } else if is_minus && !follows_number {
                let (number, digits) = self.number(tail)?;
                numbers.push(Number { value: number.value.map(|value| -value), ..number }.at(next));
                (length, next) = (length + digits, Number::default());
            } else if sign.is_ascii_digit()
                || (next.after != '\0' || numbers.is_empty()) && self.starts_number(rest)
            {
                let (number, digits) = self.number(rest)?;
                numbers.push(number.at(next));
                (length, next) = (digits, Number::default());
            } else if let Some(marker) = marker(rest) {
                length = marker;
            } else if let Some(word) = missing(rest, follows_number) {
                numbers.push(next);
                (length, next) = (word, Number::default());
            } else {
                let parting = match sign {
                    '(' | '[' | '{' => '(',
                    ')' | ']' | '}' => ')',
                    '/' | '\n' => sign,
                    ',' | ';' | '-' | '–' | '—' | '~' | '±' => ',',
                    't' if tail.starts_with('o') => {
                        length += 1;
                        ','
                    }
                    '%' => {
                        numbers.last_mut()?.has_percent_sign = true;
                        '\0'
                    }
                    '<' | '≤' | '>' | '≥' => {
                        next.bound = Some(if "<≤".contains(sign) { '<' } else { '>' });
                        '\0'
                    }
                    '+' | '=' | '*' | '†' | '‡' | '#' => '\0',
                    _ if sign.is_whitespace() => ' ',
                    _ => return None,
                };
                let strength = |sign: char| "\0 \n,/()".find(sign);
                next.after = std::cmp::max_by_key(next.after, parting, |sign| strength(*sign));
            }
            rest = &rest[length..];
            if numbers.len() > MOST_NUMBERS {
                return None;
            }
        }
        Some(numbers)
    }

    /// "5", or SAS's ".5".
    fn starts_number(self, text: &str) -> bool {
        digits(text.strip_prefix('.').filter(|_| self.decimal_mark == '.').unwrap_or(text)) > 0
    }

    /// The number with which `text` starts, and its length.
    fn number(self, text: &str) -> Option<(Number, usize)> {
        let after = |mark: char, at: usize| text[at..].strip_prefix(mark).map_or(0, digits);
        let mut end = digits(text);
        let may_have_thousands = (1..=3).contains(&end) && !text.starts_with('0');
        while may_have_thousands && after(self.thousands_mark, end) == 3 {
            end += ",000".len();
        }
        let decimals = after(self.decimal_mark, end);
        end += decimals + usize::from(decimals > 0);
        let all = text[..end].bytes().filter(u8::is_ascii_digit);
        let all = all.fold(0.0, |value, digit| value * 10.0 + f64::from(digit - b'0'));
        let decimals = u8::try_from(decimals).ok()?;
        let value = Some(all / 10_f64.powi(decimals.into()));
        Some((Number { value, decimals, ..Number::default() }, end))
    }
}

impl Number {
    fn at(self, place: Self) -> Self {
        Self { bound: place.bound, after: place.after, ..self }
    }
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of a footnote's marker, such as "[a]" or a raised "^{1}", at the start of `text`.
fn marker(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'[', b'a'..=b'z', b']', ..] => Some(3),
        [b'^', b'{', ..] => Some(text.find('}')? + 1),
        _ => None,
    }
}

/// The length of "NE", "." or "--" at the start of `text`. After a number, a dash makes a range.
fn missing(text: &str, follows_number: bool) -> Option<usize> {
    let starts = |word: &&str| {
        text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
            && !text[word.len()..].starts_with(char::is_alphabetic)
    };
    if text.starts_with(char::is_alphabetic) {
        return MISSING.into_iter().find(starts).map(str::len);
    }
    let rest = text.trim_start_matches(['.', '-', '–', '—']);
    (rest.len() < text.len() && !follows_number).then_some(text.len() - rest.len())
}
