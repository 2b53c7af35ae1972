//! Parses the "Table 14.3.1" with which a title starts.

use super::vocabulary::{self, OutputKind};

/// The start of a line such as "Table 14.3.1 Adverse Events".
#[derive(Debug, PartialEq)]
pub(crate) struct OutputLabel<'t> {
    /// As it is written, through the number.
    pub text: &'t str,
    /// The word straight before the number, in lower case.
    pub word: String,
    /// In ASCII.
    pub number: String,
    kind: OutputKind,
}

impl<'t> OutputLabel<'t> {
    pub(crate) fn starting(line: &'t str) -> Option<Self> {
        if let Some(rest) = line.strip_prefix('第') {
            return Self::before_its_kind(line, rest.trim_start());
        }
        let (kind, word, rest) = vocabulary::output_word(line)?;
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || ".:#：".contains(c));
        let rest = rest.strip_prefix("No.").unwrap_or(rest).trim_start();
        let number = leading_number(rest)?;
        let text = &line[..line.len() - after(&number, rest).len()];
        Some(Self { text, word: word.to_lowercase(), number, kind })
    }

    /// Parses a line such as "第14.1表". `rest` starts with its number.
    fn before_its_kind(line: &'t str, rest: &str) -> Option<Self> {
        let number = leading_number(rest)?;
        let rest = after(&number, rest).trim_start();
        let (kind, word, _) = vocabulary::output_word(&rest[..rest.chars().next()?.len_utf8()])?;
        let text = &line[..line.len() - rest.len() + word.len()];
        Some(Self { text, word: word.into(), number, kind })
    }

    /// Whether it names a part of what `outer` does, as "Listing 16.2.4" does of "Appendix 16.2".
    pub(crate) fn is_within(&self, outer: &Self) -> bool {
        let rest = self.number.strip_prefix(&outer.number);
        self.word != outer.word
            && (outer.word == "appendix" || rest.is_some_and(|rest| rest.starts_with(['.', '-'])))
    }

    /// Parses a line such as "16.2.1 Discontinued Subjects". The number needs three parts, since
    /// "2.5" could be a dose, and no part may be as long as a year.
    pub(crate) fn without_kind(line: &'t str) -> Option<Self> {
        let number = leading_number(line).filter(|number| line.starts_with(number))?;
        let is_part = |part: &str| {
            (1..=3).contains(&part.len()) && part.starts_with(|c: char| c.is_ascii_digit())
        };
        let (text, title) = line.split_at(number.len());
        let is_number = number.split('.').count() >= 3 && number.split('.').all(is_part);
        (is_number
            && title.trim_start_matches([' ', ':', '.', '-']).starts_with(char::is_alphabetic))
        .then_some(Self { text, word: String::new(), number, kind: OutputKind::Table })
    }

    pub(crate) fn is_figure(&self) -> bool {
        self.kind == OutputKind::Figure
    }
}

/// What follows a [`leading_number`] in its `text`.
fn after<'t>(number: &str, text: &'t str) -> &'t str {
    &text[text.chars().take(number.len()).map(char::len_utf8).sum()..]
}

/// The number with which `text` starts, such as "14.3.1", "14-3.01a" or "A2". Each of its
/// characters becomes one in ASCII.
pub(crate) fn leading_number(text: &str) -> Option<String> {
    let ascii = |letter: char| match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0).unwrap_or(letter),
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        _ => letter,
    };
    let letters: String = text.chars().take(64).map(ascii).take_while(char::is_ascii).collect();
    let mut end = 0;
    for part in letters.split_inclusive(['.', '-', '_', '/']) {
        let start = if end == 0 { 0 } else { end + 1 };
        let word = part.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let is_short = word.bytes().filter(u8::is_ascii_alphabetic).count() <= 3;
        let is_part = match word.contains(|c: char| c.is_ascii_digit()) {
            true => is_short,
            // A letter counts after a number, as in "14.1.a", and before one, as in "A.1".
            false if end > 0 => word.len() == 1 && letters.as_bytes()[end] == b'.',
            false => (1..=3).contains(&word.len()) && word == word.to_ascii_uppercase(),
        };
        // The title may follow with no space.
        let length =
            if is_part { word.len() } else { word.bytes().take_while(u8::is_ascii_digit).count() };
        if length > 0 {
            end = start + length;
        }
        if length == 0 || length + 1 != part.len() {
            break;
        }
    }
    // "14.1(a)", but not "14.1(ITT)".
    if let [b'(', inner, b')', ..] = letters.as_bytes()[end..]
        && inner.is_ascii_alphanumeric()
    {
        end += "(a)".len();
    }
    Some(letters[..end].to_owned()).filter(|number| number.contains(|c: char| c.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_ends_with_its_number() {
        for (line, text, number) in [
            ("Table 14.3.1", "Table 14.3.1", "14.3.1"),
            ("TABLE 14.10. Vital Signs", "TABLE 14.10", "14.10"),
            ("Table 14-3.01a: ADAS", "Table 14-3.01a", "14-3.01a"),
            ("Listing 16.2.7-Adverse Events", "Listing 16.2.7", "16.2.7"),
            ("Table 14.1Demographics", "Table 14.1", "14.1"),
            ("Table 1-A Summary", "Table 1", "1"),
            ("Post-text Table A.2.b Wages", "Post-text Table A.2.b", "A.2.b"),
            ("Table 14.1/4 Ages", "Table 14.1/4", "14.1/4"),
            ("Table 14.1.31(a) Ages", "Table 14.1.31(a)", "14.1.31(a)"),
            ("第14.1.15表患者背景", "第14.1.15表", "14.1.15"),
            ("표 14.1.13", "표 14.1.13", "14.1.13"),
            ("Fig. 2 Survival", "Fig. 2", "2"),
            ("表14.1.1人口学特征", "表14.1.1", "14.1.1"),
            ("図　１４．２－１　生存曲線", "図　１４．２－１", "14.2-1"),
            ("一覧表 16.2.1", "一覧表 16.2.1", "16.2.1"),
        ] {
            let label = OutputLabel::starting(line).expect(line);
            assert_eq!((label.text, label.number.as_str()), (text, number));
        }
        for line in ["Table of 3 arms", "Tablets 20", "See Table 3", "Table ALL", "表示 3", "Table"]
        {
            assert_eq!(OutputLabel::starting(line), None, "{line}");
        }
    }
}
