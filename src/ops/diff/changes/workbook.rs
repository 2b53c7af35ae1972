//! Writes the change report as the sheets `Summary` and `Changes`.

use std::borrow::Cow;
use std::io;

use rustc_hash::FxHashMap;

use super::ChangeReport;
use super::commented::{Carried, CommentedBook};
use super::comments::{self, Comments};
use super::forms::{Form, SUMMARY_HEADINGS};
use super::output::{OutputChanges, OutputStatus};
use crate::diagnostic::count;
use crate::ops::diff::difference::{Difference, Flag, Kind, Quote, Subject};
use crate::xlsx::{SheetCell, SheetLimits, SheetPlan, Workbook};

/// One row of `Changes`.
struct ChangeRow<'r> {
    /// The output's place in the summary.
    output: usize,
    /// `None` for an output that is on one side only.
    difference: Option<&'r Difference>,
    /// Its place from 1 among the rows that read the same, and how many those are.
    among_equals: (usize, usize),
}

/// The outputs in the summary's order, each with a name that no other has.
struct NamedOutputs<'r> {
    outputs: Vec<&'r OutputChanges>,
    names: Vec<String>,
    limits: SheetLimits,
}

impl ChangeReport {
    /// The workbook's bytes, with `comments` beside the changes that are still there.
    ///
    /// # Errors
    ///
    /// If a sheet cannot be written.
    pub fn workbook(&self, comments: &Comments) -> io::Result<(Vec<u8>, Carried)> {
        let mut book = CommentedBook::new(&self.title, comments);
        self.add_sheets(&mut book)?;
        book.finish()
    }

    pub(crate) fn add_sheets(&self, book: &mut CommentedBook) -> io::Result<()> {
        let named = NamedOutputs::new(self.summary(), book.workbook.limits);
        let rows = named.change_rows();
        self.add_summary(&mut book.workbook, &named, &rows)?;
        book.add(Form::Changes, rows.iter().map(|row| named.cells(row)))
    }

    /// Hands over each row of the sheet `Changes`, with its output.
    pub(crate) fn each_row(&self, mut take: impl FnMut(&OutputChanges, &[SheetCell])) {
        let named = NamedOutputs::new(self.summary(), SheetLimits::EXCEL);
        named
            .change_rows()
            .iter()
            .for_each(|row| take(named.outputs[row.output], &named.cells(row)));
    }

    fn add_summary(
        &self,
        workbook: &mut Workbook,
        named: &NamedOutputs,
        rows: &[ChangeRow],
    ) -> io::Result<()> {
        // For each output, its first row and how many it has.
        let mut spans = vec![(0, 0); named.outputs.len()];
        for (index, row) in rows.iter().enumerate().rev() {
            spans[row.output] = (index, spans[row.output].1 + 1);
        }
        let (kinds, mut headings) = (self.kinds(), SUMMARY_HEADINGS.to_vec());
        let place = headings.len() - 2;
        headings.splice(place..place, kinds.iter().map(|kind| kind.name()));
        let outputs = named.outputs.iter().zip(&named.names).zip(spans);
        let cells = outputs.map(|((output, name), (row, changes))| {
            let [old, new] = output.files.each_ref().map(|file| file.as_deref().unwrap_or(""));
            let mut cells = Vec::from([name, output.title(), old, new].map(SheetCell::from));
            let status = output.status().name();
            cells.push(match &output.failure {
                Some(failure) => SheetCell::Alert(format!("{status}: {failure}").into()),
                None => status.into(),
            });
            let counts = output.counts();
            let counts = kinds.iter().map(|kind| counts.get(kind).map(usize::to_string));
            cells.extend(counts.map(|count| count.unwrap_or_default().into()));
            let flags = output.flags().into_iter().map(|(flag, times)| match times {
                1 => flag.into(),
                _ => format!("{flag} ({times})"),
            });
            cells.push(SheetCell::Alert(flags.collect::<Vec<_>>().join("\n").into()));
            let sheet = Form::Changes.name();
            let link = || SheetCell::Link { text: count(changes, "change"), sheet, row };
            cells.extend((changes > 0).then(link));
            cells
        });
        let (title, rows) = (&self.title, named.outputs.len());
        workbook
            .add(&SheetPlan { name: "Summary", title, headings, for_writing: None, rows }, cells)
    }
}

impl<'r> NamedOutputs<'r> {
    fn new(outputs: Vec<&'r OutputChanges>, limits: SheetLimits) -> Self {
        let mut uses = FxHashMap::<_, usize>::default();
        outputs.iter().for_each(|output| *uses.entry(output.number()).or_default() += 1);
        let name = |output: &&OutputChanges| match output.number() {
            "" => output.file().into(),
            number if uses[number] > 1 => format!("{number} ({})", output.file()),
            number => number.into(),
        };
        Self { names: outputs.iter().map(name).collect(), outputs, limits }
    }

    /// Output by output, with a new name first. Run stamps come after all the rest.
    fn change_rows(&self) -> Vec<ChangeRow<'r>> {
        let mut rows = Vec::new();
        for (index, output) in self.outputs.iter().enumerate() {
            let row = |difference| ChangeRow { output: index, difference, among_equals: (1, 1) };
            let start = rows.len();
            let is_alone = matches!(output.status(), OutputStatus::Added | OutputStatus::Removed);
            rows.extend(is_alone.then(|| row(None)));
            rows.extend(output.differences().iter().map(Some).map(row));
            self.number_equals(&mut rows[start..]);
        }
        rows.sort_by_key(|row| {
            let kind = row.difference.map(|difference| difference.kind);
            (kind == Some(Kind::RunStamp), row.output, kind != Some(Kind::Renamed))
        });
        rows
    }

    /// Two changes may read the same, as in two visits of one subject. They become "(1 of 2)" and
    /// "(2 of 2)", so that a comment finds its own again, and finds none if one of them has gone.
    fn number_equals(&self, rows: &mut [ChangeRow]) {
        let mut equals = FxHashMap::<_, Vec<usize>>::default();
        for (index, row) in rows.iter().enumerate() {
            equals
                .entry(comments::key(Form::Changes, self.key_cells(row)).1.join("\0"))
                .or_default()
                .push(index);
        }
        for indices in equals.values() {
            for (place, index) in indices.iter().enumerate() {
                rows[*index].among_equals = (place + 1, indices.len());
            }
        }
    }

    fn cells<'a>(&'a self, row: &ChangeRow<'a>) -> Vec<SheetCell<'a>> {
        self.key_cells(row).into_iter().map(SheetCell::from).chain(row.flag_and_pages()).collect()
    }

    /// The cells from `Output` to `Kind`, as the sheet holds them.
    fn key_cells<'a>(&'a self, row: &ChangeRow<'a>) -> [Cow<'a, str>; 6] {
        let cut = |text: &'a str| self.limits.cut(text, 0);
        let (name, output) = (cut(&self.names[row.output]), self.outputs[row.output]);
        let Some(difference) = row.difference else {
            let [old, new] = output.files.each_ref().map(|file| cut(file.as_deref().unwrap_or("")));
            return [name, cut(output.title()), "".into(), old, new, output.status().name().into()];
        };
        let identity = match (difference.subject, difference.kind) {
            (Subject::File, _) => "File name",
            (_, Kind::Renamed) => "Number",
            _ => difference.identity.as_deref().unwrap_or(""),
        };
        let identity = match row.among_equals {
            (_, 1) => cut(identity),
            (place, all) => {
                let suffix = format!(" ({place} of {all})");
                format!("{}{suffix}", self.limits.cut(identity, suffix.len()))
                    .trim()
                    .to_owned()
                    .into()
            }
        };
        let column = match (&difference.heading, difference.column) {
            (Some(heading), _) => cut(heading),
            (None, Some(column)) => format!("Column {column}").into(),
            (None, None) => "".into(),
        };
        let [old, new] = row.quotes().map(|quote| cut(quote.map_or("", |quote| &quote.text)));
        [name, identity, column, old, new, difference.kind.name().into()]
    }
}

impl<'r> ChangeRow<'r> {
    fn quotes(&self) -> [Option<&'r Quote>; 2] {
        self.difference.map_or([None; 2], |found| [found.old.as_ref(), found.new.as_ref()])
    }

    fn flag_and_pages(&self) -> [SheetCell<'r>; 3] {
        let flag = self.difference.and_then(|difference| difference.flag).map_or("", Flag::name);
        let is_on_page = self.difference.is_some_and(|found| found.subject != Subject::File);
        let [old, new] = self.quotes().map(|quote| {
            quote.filter(|_| is_on_page).map(|quote| quote.page.to_string()).unwrap_or_default()
        });
        [SheetCell::Alert(flag.into()), old.into(), new.into()]
    }
}
