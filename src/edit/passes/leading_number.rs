//! Recognises the number with which a cell starts, and finds its decimal point.

/// What may stand before a cell's first digit, besides spaces.
const LEADING_SIGNS: &str = "<>=≤≥~≈±+-−–‑([$€£¥";

/// A cell that starts with a number: `73.8 (10.3)`, `<0.001`, `(-1.2, 3.4)`.
#[derive(Clone, Copy)]
pub(super) struct LeadingNumber<'t> {
    /// Where `number` starts in the cell's text.
    start: usize,
    /// Digits, with the points and commas between them.
    number: &'t str,
}

impl<'t> LeadingNumber<'t> {
    /// `None` for text, dates, times and identifiers, and for more than one line.
    pub(super) fn of(text: &'t str) -> Option<Self> {
        let rest =
            text.trim_start_matches(|c: char| c.is_whitespace() || LEADING_SIGNS.contains(c));
        let bytes = rest.as_bytes();
        let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
        let belongs =
            |at: &usize| is_digit(*at) || (b".,".contains(&bytes[*at]) && is_digit(at + 1));
        let (number, tail) = rest.split_at((0..bytes.len()).take_while(belongs).count());
        // Short words are markers, units or the "NE" of a statistic that could not be estimated.
        let has_word = tail
            .split(|c: char| !c.is_alphabetic())
            .any(|word| word.chars().count() > 2 || word.len() > 4);
        let is_plain = !text.trim_end().contains(|c: char| c.is_control() || c >= '\u{fdd0}');
        (!number.is_empty() && is_plain && !has_word && !is_code(rest))
            .then_some(Self { start: text.len() - rest.len(), number })
    }

    /// Whether the number can only be read with this decimal separator.
    pub(super) fn proves(self, separator: char) -> bool {
        self.number.rsplit_once(separator).is_some_and(|(whole, fraction)| {
            let could_be_thousands =
                fraction.len() == 3 && !whole.starts_with('0') && !whole.is_empty();
            !fraction.contains(['.', ','])
                && (!could_be_thousands || whole.contains(other(separator)))
        })
    }

    /// The place in the cell's text of the decimal separator, or else of the number's end.
    pub(super) fn point(self, separator: char) -> usize {
        let mut groups = self.number.split(other(separator));
        let first = groups.next().map_or(0, str::len);
        let is_thousands =
            |group: &&str| group.split(separator).next().is_some_and(|g| g.len() == 3);
        let end =
            first + groups.take_while(is_thousands).map(|group| group.len() + 1).sum::<usize>();
        self.start + self.number[..end].find(separator).unwrap_or(end)
    }
}

fn other(separator: char) -> char {
    if separator == ',' { '.' } else { ',' }
}

/// `2024-03-01`, `01.03.2024`, `12:30` and `101-001` are not amounts; `18-65` and `3/10` are.
fn is_code(text: &str) -> bool {
    let end = text.find(|c: char| !c.is_ascii_digit() && !"-/.:".contains(c)).unwrap_or(text.len());
    let code = text[..end].trim_end_matches(|c: char| !c.is_ascii_digit());
    let is_padded = |part: &str| part.len() > 1 && part.starts_with('0') && !part.contains('.');
    let is_dotted_date = || {
        code.matches('.').count() > 1
            && !code.contains(['-', '/'])
            && code.split('.').skip(1).any(|part| part.len() != 3)
    };
    code.contains(':')
        || code.split(['-', '/']).filter(|part| !part.is_empty()).count() > 2
        || code.split(['-', '/']).any(is_padded)
        || is_dotted_date()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_point_is_that_of_the_first_number() {
        let points =
            ["200|", "73|.8 (10.3)", "43|, 107", "<0|.001", "-1|.2", "  12| (5.0%)", "|.5"];
        let more = ["(-1|.2, 3.4)", "1,234|.5", "1,234|", "43|,85", "3|/10", "18|-65", "5|.2 (NE)"];
        let commas = ["73|,8 (10,3)", "<0|,001", "1.234|,5", "43|; 107", "12| (5,0%)", "1|,234"];
        let cases = points.iter().chain(&more).map(|case| (case, '.'));
        for (case, separator) in cases.chain(commas.iter().map(|case| (case, ','))) {
            let text = case.replace('|', "");
            assert_eq!(
                LeadingNumber::of(&text).map(|f| f.point(separator)),
                case.find('|'),
                "{case}"
            );
        }
    }

    #[test]
    fn text_dates_and_identifiers_are_not_figures() {
        let texts = ["", "-", "NE", "Week 2", "5 years", "01JAN2024", "2024-03-01", "1.3.2024"];
        for text in texts.into_iter().chain(["12:30", "101-001", "007", "12\n(5.0)", "\t1.5"]) {
            assert!(LeadingNumber::of(text).is_none(), "{text}");
        }
    }

    #[test]
    fn thousands_prove_no_separator() {
        let proves = |text, separator| LeadingNumber::of(text).is_some_and(|f| f.proves(separator));
        assert!(proves("73,8", ',') && proves("0,001", ',') && proves("1.234,567", ','));
        assert!(!proves("1,234", ',') && !proves("1,234.5", ',') && !proves("43, 107", ','));
    }
}
