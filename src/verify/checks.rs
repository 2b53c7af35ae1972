//! Sends each difference between input and output to the check for its kind.

use std::cell::LazyCell;

use super::alignment::{Added, Alignment, Insertion, TouchedBlock, align_margins};
use super::headings::Headings;
use super::inventory::Inventory;
use super::keys::Keys;
use super::labels::LabelCheck;
use super::line::Reading;
use super::notes::Omissions;
use super::original::Original;
use super::titles::{OutputNames, check_footnotes, check_titles};
use super::trail::Trail;
use super::wording::squeezed;
use super::{Fault, Verdict, joins, page_by};
use crate::rtf::mark::{Kind, Marked};

struct Checks<'a> {
    input: &'a Inventory<'a>,
    original: &'a Original<'a>,
    trail: &'a dyn Fn() -> &'a Trail<'a>,
    headings: Headings,
    names: OutputNames,
    omissions: Omissions,
}

pub(super) fn run(input: &Inventory, output: &Reading, splices: &[Marked]) -> Verdict {
    let Alignment { entries, insertions, changes, value_lines, removals } =
        Alignment::new(input, output, splices)?;
    let original = &Original::new(input, &entries);
    let trail = LazyCell::new(|| Trail::new(original, &input.margins));
    let (headings, names, omissions) = Default::default();
    let mut checks = Checks { input, original, trail: &|| &*trail, headings, names, omissions };

    if splices.iter().any(|splice| splice.kind == Kind::Margin) {
        input.margins.check_moved(original.wording, &insertions)?;
    } else {
        insertions.iter().try_for_each(|insertion| checks.insertion(insertion))?;
    }
    page_by::check(original, output.document, &value_lines)?;
    changes.iter().try_for_each(|change| checks.change(change))?;
    for run in removals.chunk_by(|a, b| (a.0 + 1, a.1) == *b) {
        checks.removal(run[0].0, run.len(), run[0].1)?;
    }
    let cuts: Vec<usize> = insertions.iter().filter(|i| i.has_break).map(|i| i.at).collect();
    checks.omissions.check(original, output, &cuts)?;

    align_margins(input, output, splices, |old, new| {
        original.wording.is_renumbered(old, new, |_| true)
    })
}

/// Takes the lines of one kind off the front.
fn take<'w, 'd>(lines: &mut &'w [Added<'d>], kind: Kind) -> &'w [Added<'d>] {
    let (own, rest) = lines.split_at(lines.iter().take_while(|line| line.kind == kind).count());
    *lines = rest;
    own
}

impl<'a> Checks<'a> {
    fn labels(&self) -> LabelCheck<'a> {
        LabelCheck { original: self.original, trail: (self.trail)() }
    }

    fn keys(&self) -> Keys<'a> {
        let named_columns = &self.input.filled_columns;
        Keys { original: self.original, trail: (self.trail)(), named_columns }
    }

    fn insertion(&mut self, insertion: &Insertion) -> Verdict {
        let (original, at) = (self.original, insertion.at);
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
            check_footnotes(original, at, &footnotes, &self.names, &mut self.omissions)?;
        }
        let mut head = &insertion.head[..];
        let Some(first) = head.first() else { return Ok(()) };
        let is_within_sheet = |sheet| at > 0 && original.entries[at - 1].position.sheet == sheet;
        let Some(next) = insertion.next.filter(|next| is_within_sheet(next.sheet)) else {
            return misplaced(first);
        };
        let [titles, headings, labels] =
            [Kind::Titles, Kind::Headings, Kind::Label].map(|kind| take(&mut head, kind));
        if let Some(line) = head.first() {
            return misplaced(line);
        }
        let top = self.headings.check(original, insertion, headings)?;
        check_titles(original, at, top, titles)?;
        if labels.is_empty() { Ok(()) } else { self.labels().check((at, next.table), labels) }
    }

    fn users_line(&self, written: &Added) -> Verdict {
        let options = self.input.options;
        let text = squeezed(&written.line.text(0));
        let is_it = |given: &String| {
            squeezed(given) == text || squeezed(&given.replace(char::is_control, "")) == text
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
        let original = self.original;
        let has = |kind| change.kinds.contains(&kind);
        let changed =
            || Fault::at(block, "a cell has changed in a way that its splice may not cause");
        if has(Kind::PageNote)
            && let Some(lost) = Omissions::between(original, old, new)
            && !lost.is_empty()
        {
            return self.omissions.add_own(original, change.at, lost);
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
            if !(has(Kind::PageNumber) && original.wording.is_renumbered(&was, &is, |_| true)) {
                return Err(changed());
            }
        }
        if filled.is_empty() { Ok(()) } else { self.keys().check(change, &filled) }
    }

    fn removal(&mut self, first: usize, count: usize, kind: Kind) -> Verdict {
        let (original, mut entries) = (self.original, first..first + count);
        match kind {
            Kind::Join => joins::check(original, &self.labels(), entries),
            Kind::PageNote => entries.try_for_each(|entry| {
                self.omissions.add_own(original, entry, Omissions::all_of(original.line(entry)))
            }),
            _ => Err(original.fault(first, "a row or paragraph with text is removed")),
        }
    }
}
