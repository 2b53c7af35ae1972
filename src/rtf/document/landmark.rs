//! Landmarks: things that have a position in the text but are not text. They are bookmarks,
//! contents entries, field instructions, and what is not read, such as shapes.
//!
//! The reader notes only where each is. Its contents are read when its page is drawn.

use std::ops::Range;

use super::{CharFormat, Document, Id, Run, RunKind, Unread, Word};
use crate::Length;
use crate::charset::Charset;
use crate::limits::PARAMETER;
use crate::rtf::Field;
use crate::rtf::syntax::{Span, Token, Tokens};

/// The words that mean something only inside a landmark.
#[cfg(test)]
pub(super) const NAMES: &[&[u8]] = &[
    b"tcl",
    b"shpleft",
    b"shptop",
    b"shpright",
    b"shpbottom",
    b"shpbxpage",
    b"shpbxmargin",
    b"shpbypage",
    b"shpbymargin",
];

/// Far more than any address or title takes, even as `\uN`. The rest of a landmark is not read.
const MOST_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Landmark {
    pub kind: LandmarkKind,
    pub format: Id<CharFormat>,
    /// The `\uc` in force where it starts.
    pub(super) fallback_length: u8,
    /// Its name, text or instruction, up to the closing brace.
    pub(super) words: Span,
    /// For a field, the offset after its result.
    pub(super) end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LandmarkKind {
    Bookmark,
    Contents,
    Field {
        has_result: bool,
        /// `\fldlock`: the result stays as it is.
        is_locked: bool,
    },
    /// A field that is one control word, such as `\chdate` or `\sectnum`.
    FieldWord,
    Unread(&'static Unread),
}

impl Landmark {
    /// Its place in the source. Landmarks are in this order.
    pub(crate) fn offset(&self) -> usize {
        self.words.end()
    }

    pub(crate) fn start(&self) -> usize {
        self.words.start()
    }

    /// The source offsets within which the runs of a field's result end.
    pub(crate) fn result(&self) -> Range<usize> {
        self.offset() + 1..self.end as usize + 1
    }

    fn read_words(&self) -> Span {
        Span::new(self.words.start(), self.words.end().min(self.words.start() + MOST_BYTES))
    }

    /// Roughly the work of drawing it, in bytes of text.
    pub(crate) fn bulk(&self) -> usize {
        64 + self.read_words().len()
    }
}

/// A shape's edges as its words give them.
pub(crate) struct ShapeBounds {
    /// Left and top, then right and bottom.
    pub corners: [[Length; 2]; 2],
    /// What the corners are measured from, horizontally and vertically.
    pub origins: [super::FrameOrigin; 2],
}

impl Document<'_> {
    /// The landmarks at these source offsets: in headers and footers if `in_margin`, else in the
    /// body.
    pub(crate) fn landmarks(&self, offsets: Range<usize>, in_margin: bool) -> &[Landmark] {
        let all = &self.landmarks[usize::from(in_margin)];
        let before = |offset| all.partition_point(|landmark| landmark.offset() < offset);
        all.get(before(offsets.start)..before(offsets.end)).unwrap_or_default()
    }

    /// The fields that have their instruction or some of their result at these offsets.
    pub(crate) fn fields_at(
        &self,
        offsets: Range<usize>,
        in_margin: bool,
    ) -> impl Iterator<Item = &Landmark> {
        /// How many earlier landmarks to search for a field whose result reaches into `offsets`.
        const LOOK_BACK: usize = 4;
        let earlier = self.landmarks(0..offsets.start, in_margin);
        let start = offsets.start;
        let earlier = earlier[earlier.len().saturating_sub(LOOK_BACK)..].iter();
        let is_field = |landmark: &&Landmark| {
            matches!(landmark.kind, LandmarkKind::Field { .. } | LandmarkKind::FieldWord)
        };
        (earlier.filter(move |field| field.end as usize > start))
            .chain(self.landmarks(offsets, in_margin))
            .filter(is_field)
    }

    /// Whether a run only holds the place of a field that has a landmark, as "00" does for `PAGEREF`.
    pub(crate) fn is_stand_in(&self, run: &Run, in_margin: bool) -> bool {
        let is_field = |one: &Landmark| {
            matches!(one.kind, LandmarkKind::Field { .. }) && one.end as usize == run.source.end()
        };
        run.kind == RunKind::Field
            && self.landmarks(run.source.range(), in_margin).iter().any(is_field)
    }

    /// Whether a page field asks for more than plain digits, as `PAGE \# "000"` does.
    pub(crate) fn has_number_format(&self, field: &Run, in_margin: bool) -> bool {
        let landmarks = self.landmarks(field.source.range(), in_margin);
        landmarks.iter().any(|one| Field::parse(&self.landmark_text(one)).changes_digits())
    }

    /// Whether a header or footer has a `STYLEREF` field, whose text differs from page to page.
    pub(crate) fn quotes_body(&self, story: usize) -> bool {
        let mut fields = self.fields_at(self.stories[story].span.range(), true);
        fields.any(|field| Field::parse(&self.landmark_text(field)).name == "STYLEREF")
    }

    /// A bookmark's name, a contents entry's text or a field's instruction. A page field inside
    /// it becomes its sign, such as [`super::PAGE_NUMBER`].
    pub(crate) fn landmark_text(&self, landmark: &Landmark) -> String {
        if landmark.kind == LandmarkKind::FieldWord {
            return match landmark.words.of(self.source).trim_ascii_end() {
                br"\sectnum" => "SECTION",
                br"\chtime" => "TIME",
                br"\chdpl" => r#"DATE \@ "dddd, MMMM d, yyyy""#,
                br"\chdpa" => r#"DATE \@ "ddd, MMM d, yyyy""#,
                _ => "DATE",
            }
            .into();
        }
        let charset = |format: &CharFormat| {
            let of_font = self.font(format).and_then(|font| font.charset);
            // `DATE` is a field's name in any font.
            let is_text = landmark.kind == LandmarkKind::Contents;
            let of_font = of_font.filter(|charset| is_text || !charset.is_of_signs());
            of_font.unwrap_or_else(|| Charset::of_document(self.settings.code_page))
        };
        let mut format = self.char_formats[landmark.format];
        let (mut units, mut bytes) = (Vec::<u16>::new(), Vec::new());
        let (mut fallback_length, mut skipped) = (usize::from(landmark.fallback_length), 0_usize);
        let mut outer = Vec::new();
        let mut tokens = Tokens::within(self.source, landmark.read_words());
        loop {
            let token = tokens.next().map(|(token, _)| token);
            let is_bytes = matches!(token, Some(Token::Text(_) | Token::Hex(_) | Token::LineEnd));
            if !is_bytes && !bytes.is_empty() {
                let mut text = String::new();
                charset(&format).decode(&std::mem::take(&mut bytes), &mut text);
                units.extend(text.encode_utf16());
            }
            match token {
                None => break,
                Some(Token::Text(text)) => {
                    bytes.extend(text.iter().skip(skipped));
                    skipped = skipped.saturating_sub(text.len());
                }
                Some(Token::Hex(_)) if skipped > 0 => skipped -= 1,
                Some(Token::Hex(byte)) => bytes.push(byte),
                Some(Token::Symbol(b'*')) => {
                    tokens.skip_group();
                    outer.pop();
                }
                Some(Token::Symbol(sign @ (b'\\' | b'{' | b'}'))) => units.push(sign.into()),
                Some(Token::Symbol(b'~')) => units.push(b' '.into()),
                Some(Token::Symbol(b'_')) => units.push(b'-'.into()),
                Some(Token::Word(b"field", _)) => {
                    if let Some(sign) = page_sign_of_field(tokens.clone()) {
                        units.extend(sign.encode_utf16(&mut [0; 2]).iter());
                        tokens.skip_group();
                        outer.pop();
                    }
                }
                Some(Token::Word(name, number)) => match (Word::named(name), number.unwrap_or(0)) {
                    (Some(Word::Unicode), code) => {
                        let sign = char::from_u32((code as u16).into());
                        units.push(sign.map_or(code as u16, |c| charset(&format).shown(c) as u16));
                        skipped = fallback_length;
                    }
                    (Some(Word::FallbackLength), length) => {
                        fallback_length = length.clamp(0, 255) as usize
                    }
                    (Some(Word::Sign(sign)), _) => {
                        units.extend(sign.encode_utf16(&mut [0; 2]).iter())
                    }
                    (_, font) if name == b"f" => format.font = i32::try_from(font).ok(),
                    _ => {}
                },
                Some(Token::Open) => {
                    outer.push((format.font, fallback_length));
                    skipped = 0;
                }
                Some(Token::Close) => {
                    (format.font, fallback_length) =
                        outer.pop().unwrap_or((format.font, fallback_length));
                    skipped = 0;
                }
                Some(_) => {}
            }
        }
        String::from_utf16_lossy(&units).replace(char::is_control, " ").trim().into()
    }

    fn landmark_words(&self, landmark: &Landmark) -> impl Iterator<Item = (&[u8], i32)> {
        Tokens::within(self.source, landmark.read_words()).filter_map(|(token, _)| match token {
            Token::Word(name, number) => {
                Some((name, number.unwrap_or(0).clamp(-PARAMETER, PARAMETER) as i32))
            }
            _ => None,
        })
    }

    /// Whether there are list paragraphs but no `\listtext` or `\pntext` with their numbers or
    /// bullets.
    pub(crate) fn lacks_list_numbers(&self) -> bool {
        let has = |word: &[u8]| memchr::memmem::find(self.source, word).is_some();
        self.paragraph_formats.values().iter().any(|format| format.drawn.is_listed)
            && !has(br"\listtext")
            && !has(br"\pntext")
    }

    /// The level of a contents entry, from 1 to Word's 9.
    pub(crate) fn contents_level(&self, entry: &Landmark) -> u8 {
        let level = self.landmark_words(entry).find(|(name, _)| *name == b"tcl");
        level.map_or(1, |(_, level)| level.clamp(1, 9) as u8)
    }

    /// `None` if the shape does not give all four edges.
    pub(crate) fn shape_bounds(&self, shape: &Landmark) -> Option<ShapeBounds> {
        use super::FrameOrigin::{Margins, Paper, Text};
        let (mut edges, mut origins) = ([None; 4], [Text; 2]);
        // In a group of shapes, the edges after the first `\sp` belong to its members.
        for (name, number) in self.landmark_words(shape).take_while(|(name, _)| *name != b"sp") {
            match name {
                b"shpleft" => edges[0] = Some(number),
                b"shptop" => edges[1] = Some(number),
                b"shpright" => edges[2] = Some(number),
                b"shpbottom" => edges[3] = Some(number),
                b"shpbxpage" => origins[0] = Paper,
                b"shpbxmargin" => origins[0] = Margins,
                b"shpbypage" => origins[1] = Paper,
                b"shpbymargin" => origins[1] = Margins,
                _ => {}
            }
        }
        let [left, top, right, bottom] = edges.map(|edge| edge.map(Length::twips));
        Some(ShapeBounds { corners: [[left?, top?], [right?, bottom?]], origins })
    }

    /// The year, month, day, hour, minute and second in a time under `\info`, such as `\creatim`.
    pub(crate) fn stated_time(&self, word: &[u8]) -> Option<[i64; 6]> {
        let mut time = [0; 6];
        let tokens = Tokens::at(self.source, memchr::memmem::find(self.source, word)?);
        for (token, _) in tokens.take_while(|(token, _)| *token != Token::Close).take(16) {
            let Token::Word(name, Some(number)) = token else { continue };
            let parts = ["yr", "mo", "dy", "hr", "min", "sec"];
            if let Some(part) = parts.iter().position(|part| part.as_bytes() == name) {
                time[part] = number;
            }
        }
        Some(time)
    }
}

/// `tokens` follow a `\field`, whose instruction starts with its name.
fn page_sign_of_field(tokens: Tokens) -> Option<char> {
    let name = tokens.take(64).find_map(|(token, _)| match token {
        Token::Text(text) if !text.trim_ascii().is_empty() => Some(text),
        _ => None,
    });
    Field::parse(str::from_utf8(name?).ok()?).page_sign()
}
