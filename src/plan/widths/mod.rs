//! `--fit-columns`: chooses the widths of a table's columns.
//!
//! `needs` measures what no choice may take from a column. `sample` says how its rows wrap at any
//! width, and `search` shares out the room that is left. All widths here are whole twips.

mod columns;
mod needs;
mod placed;
mod sample;
mod search;

use std::cmp::Reverse;

pub(crate) use self::placed::Placing;

use self::columns::Columns;
use self::needs::Needs;
use crate::layout::{Ruler, Rules, takes_another_font};
use crate::model::{Immovable, MovableColumns};
use crate::rtf::document::{Document, Row};
use crate::{Fit, Length, Options};

/// The white that is kept between the texts of two columns, with their padding, where there is
/// room. With less, "12 (5.0%)" and "13 (6.1%)" read as one cell.
const GAP: i32 = 200;
/// The same where there is none: about one space. With less, a time runs into the next date.
const LEAST_GAP: i32 = GAP / 2;
/// Kept free beside text that must not wrap, since renderers round positions. LibreOffice 7.4 can
/// draw a cell a little too narrow (`test6.rtf` of the R package reporter).
const CLEARANCE: i32 = 40;
/// Each mended word may cost its table a line, and all together this many in a hundred more.
const MENDING_PERCENT: u64 = 10;
/// Word's own limit.
const MOST_COLUMNS: usize = 63;
/// Far past any paper, and far from overflowing when widths are added up.
const WIDEST: i32 = 1 << 18;

pub(crate) struct ChosenWidths {
    pub widths: Vec<Length>,
    /// For each column, how far right the values move that are [placed](Placing) in it.
    pub shifts: Vec<Length>,
    /// How many words Word cut inside, and no longer does.
    pub mended_words: usize,
    /// Whether it cuts any at the author's widths.
    pub had_cut_words: bool,
    /// False if the panel is to stay as it is, since it gains nothing.
    pub is_new: bool,
    /// Whether the panel is better for them: shorter, with fewer cut words, or inside the page.
    is_better: bool,
    /// About how many lines it has.
    lines: u64,
}

pub(crate) struct WidthChooser<'d> {
    document: &'d Document<'d>,
    options: &'d Options,
    /// Says which words are cut now.
    word: Ruler<'d>,
    /// Says how much room text needs.
    cautious: Ruler<'d>,
    /// Says the same for LibreOffice, if it takes another font. That is mostly a wider one.
    other_font: Option<Ruler<'d>>,
}

impl<'d> WidthChooser<'d> {
    pub(crate) fn new(document: &'d Document<'d>, options: &'d Options) -> Self {
        let cautious = Rules { hyphens: Rules::WORD.hyphens, ..Rules::WORD_CAUTIOUS };
        let ruler = |rules| Ruler::new(document, &options.fonts, rules);
        let other_font = (options.fit != Fit::Word && takes_another_font(document))
            .then(|| ruler(Rules::LIBREOFFICE));
        Self { document, options, word: ruler(Rules::WORD), cautious: ruler(cautious), other_font }
    }

    /// The widths for each panel of a table. `None` if the author's are as good as any that were
    /// found, and leave nothing to mend.
    pub(crate) fn choose(
        &self,
        panels: &[MovableColumns],
    ) -> Result<Option<Vec<ChosenWidths>>, Immovable> {
        let is_huge = |panel: &MovableColumns| {
            panel.widths.len() > MOST_COLUMNS
                || panel.widths.iter().copied().sum::<Length>() > Length::twips(WIDEST)
        };
        let is_too_wide = panels.iter().any(|panel| panel.page_room.is_some());
        if panels.iter().any(is_huge) {
            return if is_too_wide { Err(Immovable::TooWide) } else { Ok(None) };
        }
        let needs_with = |other_font| -> Vec<_> {
            panels.iter().map(|panel| Needs::of(self, panel, other_font)).collect()
        };
        let needs = needs_with(self.other_font.as_ref());
        match self.choose_for(panels, &needs) {
            // Columns off the paper are worse than numbers that wrap in LibreOffice.
            None if is_too_wide => (self.other_font.as_ref())
                .and_then(|_| self.choose_for(panels, &needs_with(None)))
                .map(Some)
                .ok_or(Immovable::TooWide),
            None if needs.iter().any(Needs::has_cut_words) => Err(Immovable::NoRoomForWords),
            chosen => Ok(chosen),
        }
    }

    /// The columns that all panels repeat have one width: the author's, or the least or the most
    /// that any panel would choose, whichever is best for the whole table.
    fn choose_for(&self, panels: &[MovableColumns], needs: &[Needs]) -> Option<Vec<ChosenWidths>> {
        let shared = MovableColumns::shared_stub(panels);
        let with_stub = |stub: &[Length]| -> Option<Vec<_>> {
            panels
                .iter()
                .zip(needs)
                .map(|(panel, needs)| self.choose_panel(panel, needs, stub))
                .collect()
        };
        let free = panels.iter().zip(needs).filter(|_| shared > 0);
        let mut free: Vec<_> = free
            .filter_map(|(panel, needs)| Some(self.choose_panel(panel, needs, &[])?.widths))
            .collect();
        free.sort_by_key(|widths| widths[..shared].iter().copied().sum::<Length>());
        let stubs = [Some(&panels[0].widths), free.first(), free.last()];
        let choices = stubs.into_iter().flatten().filter_map(|widths| with_stub(&widths[..shared]));
        let best = choices.min_by_key(|chosen| {
            let mended: usize = chosen.iter().map(|panel| panel.mended_words).sum();
            (Reverse(mended), chosen.iter().map(|panel| panel.lines).sum::<u64>())
        });
        best.filter(|chosen| chosen.iter().any(|panel| panel.is_better))
    }

    /// The leading columns get the widths in `stub`.
    fn choose_panel(
        &self,
        panel: &MovableColumns,
        needs: &Needs,
        stub: &[Length],
    ) -> Option<ChosenWidths> {
        let old: Vec<i32> = panel.widths.iter().map(|width| width.floor_twips()).collect();
        let total = panel.page_room.map_or(old.iter().sum(), Length::floor_twips);
        let mut sets = panel.equal_sets(self.document);
        // A column with no text at all is a gutter, and stays as it is.
        let is_free = |column: &usize| *column >= stub.len() && needs.has_text(*column);
        sets.iter_mut().for_each(|set| set.retain(is_free));
        sets.retain(|set| !set.is_empty());
        let given = stub.iter().chain(&panel.widths[stub.len()..]).map(|width| width.floor_twips());
        let columns = Columns { old: given.collect(), total, sets };
        let mut most_mends = usize::MAX;
        let (widths, mended_words, [old_lines, lines]) = loop {
            let (least, mends) = needs.least_widths(&columns, most_mends)?;
            let rows = sample::rows(self, panel, &least, total);
            let widths = columns.filled_out(search::fewest_lines(&rows, &columns, &least), GAP);
            let mended = needs.mended_words(&widths);
            let [before, after] = [&old, &widths].map(|widths| sample::lines(&rows, widths).0);
            // One word in a heading is not worth a first column whose every term takes four lines.
            let price = mended as u64 * sample::one_line(panel) + before * MENDING_PERCENT / 100;
            if mends == 0 || after <= before + price || panel.page_room.is_some() {
                break (widths, mended, [before, after]);
            }
            most_mends = mends * 3 / 4;
        };
        let is_better = lines < old_lines || mended_words > 0 || panel.page_room.is_some();
        let is_new = is_better || columns.old != old;
        let widths = if is_new { widths } else { old.clone() };
        (columns.spare(&widths) == 0).then(|| ChosenWidths {
            shifts: needs.shifts(&old, &widths),
            widths: widths.into_iter().map(Length::twips).collect(),
            mended_words,
            had_cut_words: needs.has_cut_words(),
            is_new,
            is_better,
            lines,
        })
    }
}

/// How much of a cell's width is not for its text.
fn padding(ruler: &Ruler, row: Row, cell: usize) -> i32 {
    let (width, room) = ruler.width_and_room(row, cell);
    whole_twips(width - room)
}

/// Rounded up.
fn whole_twips(length: Length) -> i32 {
    (-length).floor_twips().saturating_neg().clamp(0, WIDEST)
}
