//! What each kind of splice may add or change.

use rustc_hash::FxHashSet;

use crate::Options;
use crate::document::{Block, Document, PAGE_COUNT, PAGE_NUMBER, SECTION_PAGE_COUNT};
use crate::mark::Kind;
use crate::report::{Report, Rows, page_number, without_continued};

pub(super) struct Rules<'o> {
    options: &'o Options,
    /// The lines of the input's titles, headings, footnotes, page headers and page footers.
    furniture: FxHashSet<String>,
    labels: FxHashSet<String>,
}

impl<'o> Rules<'o> {
    pub(super) fn new(document: &Document, report: &Report, options: &'o Options) -> Self {
        let mut rules =
            Self { options, furniture: FxHashSet::default(), labels: FxHashSet::default() };
        let in_body =
            report.parts().flat_map(|part| part.furniture()).map(|block| &document.body[block]);
        let furniture = in_body.chain(super::margin_blocks(document));
        rules.furniture =
            furniture.flat_map(|block| rules.lines(&document.block_text(block))).collect();
        let rows = Rows::of(document);
        let labels = report.tables().flat_map(|table| {
            let labels = table
                .outline
                .groups
                .iter()
                .filter(|group| group.kind == crate::report::GroupKind::Label);
            labels.map(move |group| {
                rows.text(group.rows.start, table.outline.label_cell(rows, group.rows.start))
            })
        });
        rules.labels = labels.flat_map(|label| rules.lines(&label)).collect();
        rules
    }

    /// The lines of some text, without what differs from page to page.
    pub(super) fn lines(&self, text: &str) -> impl Iterator<Item = String> + use<> {
        let steady = |line: &str| {
            let masked = page_number::masked(line, self.options.page_token.as_deref());
            let pieces = masked.split(PAGE_NUMBER).map(|piece| self.without_wording(piece));
            pieces.collect::<Vec<_>>().join("\u{fdd0}")
        };
        let lines: Vec<String> =
            text.split(['\n', '\t']).map(steady).filter(|line| !line.is_empty()).collect();
        lines.into_iter()
    }

    fn without_wording(&self, text: &str) -> String {
        let mut text = text.trim_end_matches(|c: char| c.is_whitespace() || c == '(');
        loop {
            match without_continued(text, self.options) {
                shorter if shorter.len() < text.len() => text = shorter,
                _ => return text.into(),
            }
        }
    }

    pub(super) fn allows_addition(&self, kind: Kind, cells: &[String]) -> bool {
        let text = cells.join("\t");
        let is_furniture = |line: String| {
            self.furniture.contains(&line)
                || self.furniture.iter().any(|known| fields_written_out(known, &line))
        };
        match kind {
            Kind::Label => self.lines(&text).all(|line| self.labels.contains(&line)),
            Kind::ContinuedBelow => self.options.continued_below.as_deref().is_some_and(|given| {
                let shown =
                    |text: &str| text.chars().filter(|c| !c.is_control()).collect::<String>();
                shown(given) == shown(&text)
            }),
            _ => self.lines(&text).all(is_furniture),
        }
    }

    /// `above` holds the earlier blocks of the output that came from the input.
    pub(super) fn allows_change(
        &self,
        kinds: &[Kind],
        old: &[String],
        new: &[String],
        document: &Document,
        above: &[&Block],
    ) -> bool {
        let allows = |(column, (old, new)): (usize, (&String, &String))| {
            old == new
                || kinds.iter().any(|kind| match kind {
                    Kind::Key => {
                        old.trim().is_empty() && stands_above(document, above, column, new)
                    }
                    Kind::PageNumber => {
                        self.lines(old).eq(self.lines(new)) || fields_written_out(old, new)
                    }
                    _ => false,
                })
        };
        old.len() == new.len() && old.iter().zip(new).enumerate().all(allows)
    }
}

/// Whether `value` is the last that was shown in its column.
fn stands_above(document: &Document, above: &[&Block], column: usize, value: &str) -> bool {
    for block in above.iter().rev().take_while(|block| block.row().is_some()) {
        let cells = || document.parts(block);
        // Rows with other cells have the column elsewhere, or not at all.
        if cells().any(|cell| document.text(cell) == value) {
            return true;
        }
        let is_same_grid =
            above.last().is_some_and(|last| document.parts(last).count() == cells().count());
        if is_same_grid
            && cells().count() > 1
            && cells().nth(column).is_some_and(|cell| !document.is_blank(cell))
        {
            return false;
        }
    }
    false
}

/// Whether `new` is `old` with digits in the place of its page fields.
fn fields_written_out(old: &str, new: &str) -> bool {
    let mut pieces = old.split([PAGE_NUMBER, PAGE_COUNT, SECTION_PAGE_COUNT]);
    let rest = pieces.next().and_then(|first| new.strip_prefix(first));
    let rest = pieces.fold(rest, |rest, piece| {
        let rest = rest?;
        let digits = rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let sign = rest
            .starts_with([PAGE_NUMBER, PAGE_COUNT, SECTION_PAGE_COUNT])
            .then_some(PAGE_NUMBER.len_utf8());
        (1..=digits).rev().chain(sign).find_map(|length| rest[length..].strip_prefix(piece))
    });
    rest == Some("")
}
