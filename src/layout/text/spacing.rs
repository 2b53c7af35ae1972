//! Works out the space above and below a paragraph, which can depend on its neighbours.

use super::paragraph::Area;
use crate::Length;
use crate::layout::Typesetter;
use crate::rtf::document::{Block, Document, Ending, Paragraph, ParagraphFormat, Side, Sides};

/// What `\sbauto` and `\saauto` stand for, with `\htmautsp` and without. Measured in LibreOffice,
/// which imitates Word here.
const AUTOMATIC_IN_HTML: Length = Length::twips(280);
const AUTOMATIC: Length = Length::twips(100);

/// Whether every paragraph's spacing is just its `\sb` and `\sa`, as in most reports. Measuring
/// then need not look at neighbours.
pub(crate) fn is_as_stated(document: &Document) -> bool {
    let is_special = |format: &ParagraphFormat| {
        format.automatic_before
            || format.automatic_after
            || format.contextual_spacing
            || (format.line_multiple && format.line_spacing > 240)
            || format.borders != Sides::default()
    };
    !document.settings.html_spacing && !document.paragraph_formats.values().iter().any(is_special)
}

impl Typesetter<'_> {
    /// Where the paragraph `blocks[index]` is set, with the paragraphs that touch it.
    pub(crate) fn area_among(&self, blocks: &[Block], index: usize, width: Length) -> Area {
        let format = |block: &Block| {
            block.ending().and(self.document.paragraphs_of(block).first()).map(|one| one.format)
        };
        let runs_on = |block: &&Block| block.ending() == Some(Ending::Mark);
        Area {
            previous: blocks[..index].last().filter(runs_on).and_then(format),
            next: blocks.get(index + 1).filter(|_| runs_on(&&blocks[index])).and_then(format),
            ..Area::outside_table(width)
        }
    }

    /// The room above and below the lines of `paragraphs[index]`: its spacing and its borders.
    #[inline(always)]
    pub(crate) fn spacing(
        &self,
        paragraphs: &[Paragraph],
        index: usize,
        area: &Area,
    ) -> (Length, Length) {
        let format = &self.document.paragraph_formats[paragraphs[index].format];
        if self.spacing_is_as_stated {
            return (format.space_before, format.space_after);
        }
        let edge = |side| match format.borders[side] {
            border if border.is_drawn() => {
                border.thickness() + Length::twips(border.spacing.into())
            }
            _ => Length::ZERO,
        };
        let (before, mut after) = self.blank_space(paragraphs, index, area);
        // LibreOffice works out the last line's extra spacing from the Normal style's font.
        if format.line_multiple && format.line_spacing > 240 && self.rules.reads_like_libreoffice {
            let mark = self.styles[paragraphs[index].mark.index()].reach;
            let excess = (self.normal().reach.height() - mark.height()).max(Length::ZERO);
            after += excess * (i64::from(format.line_spacing) - 240) / 240;
        }
        (before + edge(Side::Top), after + edge(Side::Bottom))
    }

    /// The space before and after `paragraphs[index]`, without its borders.
    pub(crate) fn blank_space(
        &self,
        paragraphs: &[Paragraph],
        index: usize,
        area: &Area,
    ) -> (Length, Length) {
        let format = |id| &self.document.paragraph_formats[id];
        let this = format(paragraphs[index].format);
        let previous = paragraphs[..index].last().map(|one| one.format).or(area.previous);
        let next = paragraphs.get(index + 1).map(|one| one.format).or(area.next);
        let (previous, next) = (previous.map(format), next.map(format));

        let is_html = self.document.settings.html_spacing;
        let automatic = if is_html { AUTOMATIC_IN_HTML } else { AUTOMATIC };
        let after =
            |of: &ParagraphFormat| if of.automatic_after { automatic } else { of.space_after };
        // LibreOffice's DOCX import does this in imitation of Word; its RTF import mostly does not.
        let trims = is_html && area.in_cell && self.rules.trims_automatic_space;
        let before = match previous {
            Some(previous) if close_up(previous, this) => Length::ZERO,
            None if this.automatic_before && trims => Length::ZERO,
            _ => {
                let wanted = if this.automatic_before { automatic } else { this.space_before };
                let overlap = previous.filter(|_| is_html).map_or(Length::ZERO, after);
                (wanted - overlap).max(Length::ZERO)
            }
        };
        let closes_up = next.map_or(this.automatic_after && trims, |next| close_up(this, next));
        (before, if closes_up { Length::ZERO } else { after(this) })
    }
}

/// Word leaves no space between two `\contextualspace` paragraphs of one style. Formats do not
/// record their style, so equal spacing stands for it.
fn close_up(upper: &ParagraphFormat, lower: &ParagraphFormat) -> bool {
    upper.contextual_spacing
        && lower.contextual_spacing
        && (upper.space_before, upper.space_after) == (lower.space_before, lower.space_after)
}
