//! The line breaker's way through ordinary text: ASCII words and single spaces in one plain style.
//!
//! It gives the same lines as the general way, several times faster, and declines all else.

use super::line::{Breaker, Cursor, Line};
use crate::Length;

const LONGEST_LINE: usize = 512;

impl Breaker<'_, '_> {
    /// The line that starts at `start`, at the position `left`.
    #[inline]
    pub(super) fn ordinary_line(&self, start: Cursor, left: Length) -> Option<Line> {
        let stretch = self.stretches.get(start.stretch)?;
        let (style, text) = (stretch.style, stretch.text.as_bytes().get(start.byte..)?);
        // Bounds the work that is thrown away if the text has many short lines or runs of spaces.
        let is_whole = text.len() <= LONGEST_LINE;
        let text = &text[..text.len().min(LONGEST_LINE)];
        if !style.is_plain || left > self.limit {
            return None;
        }
        let room = (self.limit - left).per_mille_of(Length::em_units(1000, style.half_points));
        let advances = style.face.latin1();
        // Spaces count as far squeezed as they can be.
        let give = i64::from(style.space_give);
        let cost =
            |byte: &u8| i64::from(advances[usize::from(*byte)]) - give * i64::from(*byte == b' ');
        let (mut units, count) = overflow(text, room, cost);
        let seen = &text[..count];
        let previous = *seen.last()?;
        // Without early exits, so that these become vector instructions.
        let is_odd = |odd, byte: &u8| odd | !(b' '..=b'~').contains(byte);
        let is_run = |run, (a, b): (&u8, &u8)| run | ((*a == b' ') & (*b == b' '));
        if seen.iter().fold(seen[0] == b' ', is_odd)
            | seen.iter().zip(&seen[1..]).fold(false, is_run)
        {
            return None;
        }
        let mut length = count;
        let end = if units <= room {
            let ends_paragraph =
                is_whole && start.stretch + 1 == self.stretches.len() && previous != b' ';
            ends_paragraph.then_some(Cursor { stretch: start.stretch + 1, byte: 0 })?
        } else {
            let breaks_after =
                |byte| byte == b' ' || (byte == b'-' && self.breaks_after_hyphen(style));
            let gap = text[..count - 1].iter().rposition(|byte| breaks_after(*byte))?;
            let (last, next) = (*text[..gap].last()?, text[gap + 1]);
            if previous == b' ' || !next.is_ascii_alphanumeric() || b"([{".contains(&last) {
                return None;
            }
            length = gap + usize::from(text[gap] == b'-');
            units -= seen[length..].iter().map(cost).sum::<i64>();
            Cursor { byte: start.byte + gap + 1, ..start }
        };
        let spaces = if give > 0 {
            seen[..length].iter().filter(|byte| **byte == b' ').count() as i64
        } else {
            0
        };
        let em = |units| Length::em_units(units, style.half_points);
        let (right, squeeze) = (left + em(units + give * spaces), em(give * spaces));
        Some(Line { start, end, left, right, reach: style.reach, squeeze, is_broken: false })
    }
}

/// The cost and the length of `text` up to the first visible byte that is over `room`.
#[inline]
fn overflow(text: &[u8], room: i64, cost: impl Fn(&u8) -> i64) -> (i64, usize) {
    let (mut units, mut count) = (0, 0);
    for chunk in text.as_chunks::<8>().0 {
        let more = units + chunk.iter().map(&cost).sum::<i64>();
        if more > room {
            break;
        }
        (units, count) = (more, count + chunk.len());
    }
    for byte in &text[count..] {
        (units, count) = (units + cost(byte), count + 1);
        if units > room && *byte != b' ' {
            break;
        }
    }
    (units, count)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::paragraph::Area;
    use super::super::{Rules, Typesetter};
    use crate::document::Document;
    use crate::{Fonts, Length};

    #[test]
    fn the_shortcut_gives_the_lines_of_the_general_way() {
        let words =
            ["a", "dose", "follow-up", "-1", "(", ",", "mg/dL", "", "x-", "Investigator", "1.5"];
        let mut rng = Rng::with_seed(7);
        let mut rtf = String::from(r"{\rtf1{\fonttbl{\f1 Courier New;}{\f2 Arial;}}");
        for font in [1, 2].repeat(200) {
            let text: Vec<_> = (0..12).filter_map(|_| rng.choice(words)).collect();
            rtf += &format!(r"\f{font} {}\par", text.join(" "));
        }
        rtf += "}";
        let document = Document::read(rtf.as_bytes()).unwrap();
        let mut shortcuts = 0;
        for rules in [Rules::WORD, Rules::WORD_CAUTIOUS, Rules::LIBREOFFICE] {
            let typesetter = Typesetter::new(&document, &Fonts::default(), rules);
            for paragraph in document.body.iter().flat_map(|block| document.paragraphs_of(block)) {
                let mut stretches = Vec::new();
                typesetter.gather(paragraph, &typesetter.stand_in_numbers, &mut stretches);
                let area = Area { width: Length::twips(rng.i32(0..4000)), in_cell: true };
                let (breaker, _) = typesetter.breaker(paragraph, area, &stretches);
                for line in breaker.lines() {
                    if let Some(short) = breaker.ordinary_line(line.start, line.left) {
                        assert_eq!(short, breaker.any_line(line.start, line.left, line.left));
                        shortcuts += 1;
                    }
                }
            }
        }
        assert!(shortcuts > 1000, "{shortcuts}");
    }
}
