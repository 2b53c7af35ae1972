//! Puts the values of fields into lines after these are broken. So today's date never moves a line
//! break or a page break.

use std::ops::Range;

use super::values::{FieldText, FieldValues};
use crate::layout::text::linebreak::{Line, StyledText};
use crate::layout::text::style::Style;
use crate::rtf::syntax::Span;

/// What stands where a field has no text to show.
const LACKING: &str = "?";

/// A field whose saved text is replaced by a new value.
pub(crate) struct Substitution<'a> {
    /// Positions among the paragraph's stretches. Empty if the field has no text of its own.
    stretches: Range<usize>,
    value: String,
    /// For a field with no text of its own.
    style: &'a Style,
    span: Span,
}

impl<'a> crate::layout::Typesetter<'a> {
    /// The fields at some offsets of the source, where stretches have these `spans`. They are in
    /// order, and none is inside another.
    pub(crate) fn substitutions(
        &'a self,
        values: &FieldValues,
        (offsets, in_margin): (Range<usize>, bool),
        spans: &[Span],
        page: usize,
    ) -> Vec<Substitution<'a>> {
        let (mut substitutions, mut done_to) = (Vec::new(), offsets.start);
        for field in self.document.fields_at(offsets, in_margin) {
            if field.offset() < done_to {
                continue;
            }
            let value = match values.text(field, &values.instruction(field), page) {
                FieldText::AsItStands => continue,
                FieldText::Value(value) => value,
                FieldText::Lacking => LACKING.into(),
            };
            let (result, style) = (field.result(), &self.styles[field.format.index()]);
            let before = |offset| spans.partition_point(|span| span.end() < offset);
            let stretches = before(result.start)..before(result.end);
            done_to = result.end - 1;
            if !(stretches.is_empty() && style.format.hidden) {
                substitutions.push(Substitution {
                    stretches,
                    value,
                    style,
                    span: Span::empty_at(done_to),
                });
            }
        }
        substitutions
    }
}

/// Applies the substitutions to a paragraph's lines, one line after another.
pub(crate) struct FieldFiller<'t, 'a> {
    /// The substitutions that are still to be made.
    fields: &'t [Substitution<'a>],
    /// How many bytes of the first one's value earlier lines have taken.
    taken: usize,
}

impl<'t, 'a> FieldFiller<'t, 'a> {
    pub(crate) fn new(fields: &'t [Substitution<'a>]) -> Self {
        Self { fields, taken: 0 }
    }

    /// The stretches of the next line with the values put in, and the source of each.
    pub(crate) fn fill(
        &mut self,
        (stretches, spans): (&[StyledText<'t, 'a>], &[Span]),
        line: &Line,
        is_last: bool,
    ) -> (Vec<StyledText<'t, 'a>>, Vec<Span>) {
        let mut filled = Vec::new();
        for index in line.start.stretch..line.end.stretch + usize::from(line.end.byte > 0) {
            self.add_textless(index, &mut filled);
            let (mut stretch, ends_here) = (stretches[index], index < line.end.stretch);
            let start = if index == line.start.stretch { line.start.byte } else { 0 };
            let mut text =
                &stretch.text[start..if ends_here { stretch.text.len() } else { line.end.byte }];
            if let [field, later @ ..] = self.fields
                && field.stretches.contains(&index)
            {
                stretch.picture = None;
                let rest = &field.value[self.taken..];
                if ends_here && index + 1 == field.stretches.end {
                    (text, self.fields, self.taken) = (rest, later, 0);
                } else {
                    // A value wraps after as many spaces as the text that was measured for it.
                    let words = rest.split_inclusive(' ').take(text.matches(' ').count());
                    text = &rest[..words.map(str::len).sum()];
                    self.taken += text.len();
                }
            }
            filled.push((StyledText { text, ..stretch }, spans[index]));
        }
        if is_last {
            self.add_textless(usize::MAX, &mut filled);
        }
        filled.into_iter().filter(|(stretch, _)| !stretch.text.is_empty()).unzip()
    }

    /// Adds the fields with no text of their own that stand before a stretch.
    fn add_textless(&mut self, stretch: usize, filled: &mut Vec<(StyledText<'t, 'a>, Span)>) {
        while let [field, later @ ..] = self.fields
            && field.stretches.is_empty()
            && field.stretches.start <= stretch
        {
            filled.push((
                StyledText { text: &field.value, style: field.style, picture: None },
                field.span,
            ));
            self.fields = later;
        }
    }
}
