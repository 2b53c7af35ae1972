//! An output's kind and number, in one form for a page, a plan and a file's name.

use crate::model::{OutputLabel, leading_number};
use crate::ops::bundle::{NumberPart, comparable_number};

/// Equal for "Table 14.01", "TABLE 14-1" and "t_14_1".
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OutputNumber {
    /// In lower case. Empty if the number stands alone.
    pub kind: String,
    /// Its runs of digits and of letters, as in "14.1.a".
    pub parts: String,
}

impl OutputNumber {
    /// The number with which `text` starts, and the rest.
    pub fn starting(text: &str) -> Option<(Self, &str)> {
        let dotted = text.replace('_', ".");
        let (mut kind, number, length) = match OutputLabel::starting(&dotted) {
            Some(label) => (usual_word(&label.word).into(), label.number, label.text.len()),
            None => {
                let number = leading_number(&dotted.to_ascii_uppercase())?;
                let length = text.chars().take(number.len()).map(char::len_utf8).sum();
                (String::new(), number, length)
            }
        };
        let (_, mut parts) = comparable_number(&number)?;
        if let [NumberPart::Letters(letter), NumberPart::Digits(..), ..] = &parts[..]
            && let Some(own) =
                Self::kind_named(letter).filter(|own| kind.is_empty() || *own == kind)
        {
            kind = own;
            parts.remove(0);
        }
        let text_of = |part| match part {
            NumberPart::Digits(0, _) => "0".into(),
            NumberPart::Digits(_, text) | NumberPart::Letters(text) => text,
        };
        let parts = Vec::from_iter(parts.into_iter().map(text_of)).join(".");
        let is_gap = |c: char| c.is_whitespace() || ".:：-–—".contains(c);
        Some((Self { kind, parts }, text[length..].trim_start_matches(is_gap)))
    }

    /// The kind in a cell or a sheet's name: "Table", "Tables", "In-text table" or "T".
    pub fn kind_named(words: &str) -> Option<String> {
        let words = words.trim().to_lowercase();
        let label = format!("{} 1", usual_word(words.strip_suffix('s').unwrap_or(&words)));
        let word = OutputLabel::starting(&label).filter(|found| found.text == label)?.word;
        Some(usual_word(&word).to_owned()).filter(|kind| !kind.is_empty())
    }

    /// Whether they are the same as far as both say.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.parts == other.parts
            && (self.kind == other.kind || self.kind.is_empty() || other.kind.is_empty())
    }
}

fn usual_word(word: &str) -> &str {
    match word {
        "t" | "tab" | "tbl" => "table",
        "l" | "list" | "lst" => "listing",
        "f" | "g" | "fig" | "graph" | "plot" => "figure",
        "output" => "",
        word => word,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_read_however_it_is_spelt() {
        for (text, expected) in [
            ("Table 14-1.01: Ages", "table|14.1.1|Ages"),
            ("T14.1.1", "table|14.1.1|"),
            ("Table T-14.0", "table|14.0|"),
            ("l_16_2_7_events", "listing|16.2.7|_events"),
            ("Table_14_1", "table|14.1|"),
            ("Fig. 2a", "figure|2.a|"),
            ("4A", "|4.a|"),
            ("14.1 Demographic data", "|14.1|Demographic data"),
            ("Table F.1", "table|f.1|"),
        ] {
            let (OutputNumber { kind, parts }, rest) = OutputNumber::starting(text).expect(text);
            assert_eq!(format!("{kind}|{parts}|{rest}"), expected);
        }
        assert_eq!(["t_ae", "TSFAE01A", "TBD"].map(OutputNumber::starting), [None, None, None]);
    }
}
