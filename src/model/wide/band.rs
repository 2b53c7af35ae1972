//! Finds the panels that hold the same rows of a wide table, and whether they can be interleaved.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::Options;
use crate::model::{Link, Located, Output, Report, Role, Rows, Standing};
use crate::rtf::document::{Document, Section};

/// The same rows in each panel of a table: one segment of each, in file order.
pub(crate) struct Band<'r> {
    /// At least two.
    pub panels: Vec<Located<'r>>,
    /// The positions of the sheets on which they stand.
    pub sheets: Range<usize>,
    /// Why their pages cannot be interleaved.
    pub hindrance: Option<Hindrance>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hindrance {
    /// The author's breaks cut one panel into several pages before the next starts.
    AuthorsPages,
    /// Nothing shows that the rows are the same, one by one.
    Rows,
    /// A panel has no sure column headings, or the same as another, so a reader could not tell
    /// their pages apart.
    Headings,
    /// Something stands between the panels, or their pages are set up or numbered differently.
    Surroundings,
}

impl Report {
    /// All bands, in file order.
    pub(crate) fn bands(&self, document: &Document, options: &Options) -> Vec<Band<'_>> {
        let (mut bands, counts_sections) = (Vec::new(), document.counts_section_pages());
        for table in &self.tables {
            let numbered = table.panels(self).enumerate();
            let mut all: Vec<(usize, Located)> = numbered
                .flat_map(|(panel, segments)| segments.into_iter().map(move |at| (panel, at)))
                .collect();
            all.sort_by_key(|(_, at)| at.segment.body.start);
            for run in all.chunk_by(|upper, lower| upper.0 < lower.0).filter(|run| run.len() > 1) {
                let panels: Vec<Located> = run.iter().map(|(_, at)| *at).collect();
                let sheet = |at: &Located| {
                    self.sheets.partition_point(|sheet| sheet.blocks.end <= at.segment.body.start)
                };
                let sheets = sheet(&panels[0])..sheet(&panels[panels.len() - 1]) + 1;
                let mut band = Band { panels, sheets, hindrance: None };
                let is_numbered_apart =
                    band.sheets.len() > 1 && (counts_sections || !self.counts_as_one(&band.sheets));
                band.hindrance = hindrance(self.output(document, options), &band.panels)
                    .or(is_numbered_apart.then_some(Hindrance::Surroundings));
                bands.push(band);
            }
        }
        bands.sort_by_key(|band| band.panels[0].segment.body.start);
        bands
    }

    /// For each sheet, its place once interleaved panels stand one after the other: A1 B1 A2 B2
    /// becomes A1 A2 B1 B2, which `--reflow` can join. `None` if no sheet moves.
    pub(crate) fn places_by_panel(
        &self,
        document: &Document,
        options: &Options,
    ) -> Option<Vec<usize>> {
        let (rows, bands) = (Rows::of(document), self.bands(document, options));
        let takes_turns = |band: &Band| {
            let is_closed = |at: &Located| document.body[at.part.blocks().end - 1].is_closed();
            let is_alone = |at: &Located| at.sheet.parts.len() == 1 && at.part.segments.len() == 1;
            band.hindrance.is_none() && band.panels.iter().all(|at| is_alone(at) && is_closed(at))
        };
        let goes_on = |upper: &Band, lower: &Band| {
            takes_turns(upper)
                && takes_turns(lower)
                && upper.panels.len() == lower.panels.len()
                && lower.panels.iter().all(|at| at.segment.link >= Link::GoesOn)
                && follows_at_once(rows, upper.panels[upper.panels.len() - 1], lower.panels[0])
        };
        let mut places: Vec<usize> = (0..self.sheets.len()).collect();
        for rounds in bands.chunk_by(goes_on).filter(|rounds| rounds.len() > 1) {
            for (round, band) in rounds.iter().enumerate() {
                for (panel, sheet) in band.sheets.clone().enumerate() {
                    places[sheet] = rounds[0].sheets.start + panel * rounds.len() + round;
                }
            }
        }
        (!places.is_sorted()).then_some(places)
    }

    /// Whether no typed page number counts only some of these sheets.
    fn counts_as_one(&self, sheets: &Range<usize>) -> bool {
        let typed = self.numbering.typed();
        let later = &typed[typed.partition_point(|number| number.sheet < sheets.start)..];
        let on_sheets = later.iter().take_while(|number| number.sheet < sheets.end);
        let mut series = on_sheets.filter_map(|number| number.series.as_ref());
        series.all(|counted| counted.start <= sheets.start && sheets.end <= counted.end)
    }
}

fn hindrance(output: Output, panels: &[Located]) -> Option<Hindrance> {
    let (rows, options) = (Rows::of(output.document), output.options);
    let (first, later) = (panels[0], &panels[1..]);
    let is_new = |at: &Located| at.segment.link == Link::Starts;
    let mut headings = FxHashSet::default();
    let has_own_headings = |at: &Located| {
        let mut evidence = at.segment.evidence.iter();
        let heading_rows = rows.shown(at.segment.column_headings(rows.document));
        let words: Vec<String> = heading_rows.map(|row| rows.block_text(row)).collect();
        evidence.any(|found| {
            found.role == Role::Headings && found.standing >= Standing::needed(options)
        }) && !words.is_empty()
            && headings.insert(words)
    };
    if first.segment.link >= Link::GoesOn && later.iter().any(is_new) {
        Some(Hindrance::AuthorsPages)
    } else if !output.have_same_rows(panels) {
        let is_paged = |at: &Located| at.segment.link == Link::Joinable;
        Some(if panels.iter().any(is_paged) { Hindrance::AuthorsPages } else { Hindrance::Rows })
    } else if !panels.iter().all(has_own_headings) {
        Some(Hindrance::Headings)
    } else if !panels.windows(2).all(|pair| follows_at_once(rows, pair[0], pair[1]))
        || panels.iter().any(|at| holds_story(rows.document, *at) || borrows_definition(rows, *at))
    {
        Some(Hindrance::Surroundings)
    } else {
        None
    }
}

/// Whether nothing but the notes of one panel stands between it and the next, or else nothing but
/// footnotes, a page break and titles, on pages that are set up alike.
fn follows_at_once(rows: Rows, upper: Located, lower: Located) -> bool {
    let document = rows.document;
    let is_clear = |blocks| rows.shown(blocks).next().is_none();
    if upper.part.body == lower.part.body {
        return upper.segment.captions == lower.segment.captions
            && is_clear(upper.segment.end()..lower.segment.headings.start);
    }
    let top = match &lower.segment.captions {
        captions if captions.is_empty() => lower.segment.headings.start,
        captions => captions.start,
    };
    let section = |at: Located| {
        document.section_as_stated(document.section_of(at.segment.body.start), at.sheet.blocks.end)
    };
    let (earlier, later) = (section(upper), section(lower));
    let setup = |section: &Section| {
        let stories = section.stories().map(|story| &document.stories[story]);
        let lines = stories.flat_map(|story| story.blocks.iter().map(|line| (story.margin, line)));
        let words: Vec<_> =
            lines.map(|(margin, line)| (margin, document.block_text(line))).collect();
        let format = section.format;
        (format.paper, format.header_distance, format.footer_distance, format.columns, words)
    };
    let (upper_end, lower_start) = (upper.part.blocks().end, lower.part.blocks().start);
    upper.sheet.blocks.end == lower.sheet.blocks.start
        && is_clear(upper.segment.end()..upper.part.body.end)
        && is_clear(upper_end..lower_start)
        && is_clear(lower.part.body.start..top)
        // A break that is part of a line would move with it.
        && document.body[upper_end - 1].is_closed()
        && !rows.breaks_before(lower_start)
        && setup(&earlier) == setup(&later)
        && !(earlier.format.first_page_differs || later.format.first_page_differs)
        && (earlier.blocks == later.blocks || later.format.restarts_at().is_none())
}

/// Whether a page header or footer is stated among the lines of a panel's part.
fn holds_story(document: &Document, Located { part, .. }: Located) -> bool {
    let before = |block: usize| {
        let end = document.body[block].span.end();
        document.stories.partition_point(|story| story.span.start() < end)
    };
    before(part.blocks().start) < before(part.blocks().end - 1)
}

/// Whether a title or footnote is a row with no `\trowd`. Its shape depends on the row before it.
fn borrows_definition(rows: Rows, Located { part, .. }: Located) -> bool {
    let mut lines = part.titles.clone().take(1).chain(part.footnotes.clone().take(1));
    lines.any(|line| rows.document.body[line].row().is_some_and(|row| !row.is_defined))
}
