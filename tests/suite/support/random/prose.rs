//! Random words, and a rough idea of the room they take that owes nothing to the code under test.

use fastrand::Rng;

use super::pick;

#[rustfmt::skip]
const WORDS: [&str; 40] = [
    "a", "of", "in", "to", "was", "the", "and", "not", "dose", "site", "mild", "with", "week", "after", "visit", "blood",
    "level,", "sample", "missed", "severe", "normal", "subject", "resolved.", "baseline", "headache", "increased",
    "treatment", "follow-up", "long-term", "and/or", "mg/dL", "(left)", "12", "0.75", "2024-05-17", "assessment",
    "laboratory", "ECG", "Investigator", "concomitant",
];

#[derive(Clone, Copy)]
pub struct Face {
    pub font: &'static str,
    pub size: u32,
}

impl Face {
    /// About how many characters of prose fit in `width` twips.
    pub fn characters(self, width: u32) -> u32 {
        let per_cent_of_em = match self.font {
            "Courier New" => 60,
            "Arial" => 47,
            _ => 43,
        };
        (width * 10 / (self.size * per_cent_of_em)).max(1)
    }

    pub fn pitch(self) -> u32 {
        self.size * 12
    }
}

/// At least one word, and as many more as keep it within `length` characters.
pub fn words(rng: &mut Rng, length: u32) -> String {
    let mut words = pick(rng, &WORDS).to_string();
    loop {
        let word = pick(rng, &WORDS);
        if words.len() + 1 + word.len() > length as usize {
            return words;
        }
        words = format!("{words} {word}");
    }
}

/// How many lines `text` takes when each holds `characters`.
pub fn lines(text: &str, characters: u32) -> u32 {
    let lines_of = |paragraph: &str| {
        let (mut lines, mut used) = (1, 0);
        for length in paragraph.split(' ').map(|word| word.len() as u32) {
            if used > 0 && used + length > characters {
                (lines, used) = (lines + 1, 0);
            }
            let overflow = length.saturating_sub(1) / characters;
            (lines, used) = (lines + overflow, used + length - overflow * characters + 1);
        }
        lines
    };
    text.split('\n').map(lines_of).sum()
}
