//! Checks each line that a pass added, changed or removed, with one file for each kind of line.

mod headings;
mod input_lines;
mod joins;
mod keys;
mod labels;
mod notes;
mod page_by;
mod rows_above;
mod titles;

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use self::headings::Headings;
use self::input_lines::InputLines;
use self::keys::Keys;
use self::labels::LabelCheck;
use self::notes::Omissions;
use self::rows_above::RowsAbove;
use self::titles::{OutputNames, check_footnotes, check_titles};
use super::pairing::{
    Added, Alignment, Insertion, Inventory, Margins, TouchedBlock, align_margins,
};
use super::reading::{Line, Reading, Wording, printable};
use super::{Fault, Verdict};
use crate::rtf::mark::{Kind, Marked};

struct Checks<'a> {
    inventory: &'a Inventory<'a>,
    input: &'a InputLines<'a>,
    rows_above: &'a dyn Fn() -> &'a RowsAbove<'a>,
    headings: Headings,
    names: OutputNames,
    omissions: Omissions,
}

pub(super) fn check(inventory: &Inventory, output: &Reading, splices: &[Marked]) -> Verdict {
    let Alignment { entries, insertions, changes, value_lines, removals } =
        Alignment::new(inventory, output, splices)?;
    let input = &InputLines::new(inventory, &entries);
    let rows_above = LazyCell::new(|| RowsAbove::new(input, &inventory.margins));
    let (headings, names, omissions) = Default::default();
    let mut checks =
        Checks { inventory, input, rows_above: &|| &*rows_above, headings, names, omissions };

    if splices.iter().any(|splice| splice.kind == Kind::Margin) {
        check_moved(&inventory.margins, input.wording, &insertions)?;
    } else {
        insertions.iter().try_for_each(|insertion| checks.insertion(insertion))?;
    }
    page_by::check(input, output.document, &value_lines)?;
    changes.iter().try_for_each(|change| checks.change(change))?;
    for run in removals.chunk_by(|a, b| (a.0 + 1, a.1) == *b) {
        checks.removal(run[0].0, run.len(), run[0].1)?;
    }
    let cuts: Vec<usize> = insertions.iter().filter(|i| i.has_break).map(|i| i.at).collect();
    checks.omissions.check(input, output, &cuts)?;

    align_margins(inventory, output, splices, |old, new| {
        input.wording.is_renumbered(old, new, |_| true)
    })
}

/// Takes the lines of one kind off the front.
fn take<'w, 'd>(lines: &mut &'w [Added<'d>], kind: Kind) -> &'w [Added<'d>] {
    let (taken, rest) = lines.split_at(lines.iter().take_while(|line| line.kind == kind).count());
    *lines = rest;
    taken
}

impl<'a> Checks<'a> {
    fn labels(&self) -> LabelCheck<'a> {
        LabelCheck { input: self.input, rows_above: (self.rows_above)() }
    }

    fn keys(&self) -> Keys<'a> {
        let named_columns = &self.inventory.filled_columns;
        Keys { input: self.input, rows_above: (self.rows_above)(), named_columns }
    }

    fn insertion(&mut self, insertion: &Insertion) -> Verdict {
        let (input, at) = (self.input, insertion.at);
        let misplaced = |line: &Added| {
            Err(Fault::at(line.block, "a line is added where none of its kind may stand"))
        };
        let mut footnotes = Vec::new();
        for line in &insertion.foot {
            match line.kind {
                Kind::Footnotes if insertion.has_break && at > 0 => footnotes.push(*line),
                Kind::ContinuedBelow | Kind::Note => self.users_line(line)?,
                _ => return misplaced(line),
            }
        }
        if !footnotes.is_empty() {
            check_footnotes(input, at, &footnotes, &self.names, &mut self.omissions)?;
        }
        let mut head = &insertion.head[..];
        let Some(first) = head.first() else { return Ok(()) };
        let is_within_sheet = |sheet| at > 0 && input.entries[at - 1].position.sheet == sheet;
        let Some(next) = insertion.next.filter(|next| is_within_sheet(next.sheet)) else {
            return misplaced(first);
        };
        let [titles, headings, labels] =
            [Kind::Titles, Kind::Headings, Kind::Label].map(|kind| take(&mut head, kind));
        if let Some(line) = head.first() {
            return misplaced(line);
        }
        let top = self.headings.check(input, insertion, headings)?;
        check_titles(input, at, top, titles)?;
        if labels.is_empty() { Ok(()) } else { self.labels().check((at, next.table), labels) }
    }

    fn users_line(&self, written: &Added) -> Verdict {
        let options = self.inventory.options;
        let text = printable(&written.line.text(0));
        let is_it = |given: &String| {
            printable(given) == text || printable(&given.replace(char::is_control, "")) == text
        };
        let is_given = match written.kind {
            Kind::ContinuedBelow => options.continued_below.iter().any(is_it),
            _ => {
                let when = options.note_when.iter().map(|(_, note)| note);
                when.chain(options.note_on_page.iter().map(|(_, note)| note)).any(is_it)
            }
        };
        match is_given && !written.line.is_row() {
            true => Ok(()),
            false => Err(Fault::at(written.block, "an added line is not in the user's words")),
        }
    }

    fn change(&mut self, change: &TouchedBlock) -> Verdict {
        let TouchedBlock { old, new, block, .. } = *change;
        let input = self.input;
        let has = |kind| change.kinds.contains(&kind);
        let changed =
            || Fault::at(block, "a cell has changed in a way that its splice may not cause");
        if has(Kind::PageNote)
            && let Some(lost) = Omissions::between(input, old, new)
            && !lost.is_empty()
        {
            return self.omissions.add_from_original(input, change.at, lost);
        }
        let mut filled = Vec::new();
        for (column, (was, is)) in old.texts().zip(new.texts()).enumerate() {
            if was == is && old.cell_look(column) != new.cell_look(column) {
                return Err(changed());
            }
            if was == is {
                continue;
            }
            if has(Kind::Key) && !old.is_filled(column) {
                filled.push(column);
                continue;
            }
            if has(Kind::Key) && !new.is_filled(column) {
                self.keys().check_emptied(change, column)?;
                continue;
            }
            if !(has(Kind::PageNumber) && input.wording.is_renumbered(&was, &is, |_| true)) {
                return Err(changed());
            }
        }
        if filled.is_empty() { Ok(()) } else { self.keys().check(change, &filled) }
    }

    fn removal(&mut self, first: usize, count: usize, kind: Kind) -> Verdict {
        let (input, mut entries) = (self.input, first..first + count);
        match kind {
            Kind::Join => joins::check(input, &self.labels(), entries),
            Kind::PageNote => entries.try_for_each(|entry| {
                self.omissions.add_from_original(input, entry, Omissions::all_of(input.line(entry)))
            }),
            _ => Err(input.fault(first, "a row or paragraph with text is removed")),
        }
    }
}

/// `--titles-in body` adds only lines of a header or footer. That each page has its own is
/// shown of the finished file.
fn check_moved(margins: &Margins, wording: Wording, insertions: &[Insertion]) -> Verdict {
    let words = |line: Line| -> Vec<String> {
        let cells = line.texts().collect::<Vec<_>>().join("\n");
        cells
            .lines()
            .map(|text| wording.letters(text))
            .filter(|letters| !letters.is_empty())
            .collect()
    };
    let known: FxHashSet<String> =
        margins.stories.iter().flatten().flat_map(|line| words(Line::Kept(line))).collect();
    let mut added =
        insertions.iter().flat_map(|insertion| insertion.foot.iter().chain(&insertion.head));
    match added.find(|copy| words(copy.line).iter().any(|text| !known.contains(text))) {
        Some(copy) => Err(Fault::at(copy.block, "a line is added that no header or footer has")),
        None => Ok(()),
    }
}
