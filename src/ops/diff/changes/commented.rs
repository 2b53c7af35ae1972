//! Writes a workbook with each earlier comment beside its row again, and loses none.

use std::collections::BTreeMap;
use std::io;

use super::comments::{self, Commented, Comments, Remarks, RowKey};
use super::forms::Form;
use crate::xlsx::{SheetCell, SheetPlan, Workbook};

/// What became of the comments of an earlier workbook, counted in rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Carried {
    /// They stand beside their rows again.
    pub kept: usize,
    /// Their rows are gone, so they are on the sheet [`Self::SHEET`].
    pub set_aside: usize,
}

pub(crate) struct CommentedBook<'c> {
    pub workbook: Workbook,
    /// Printed at the top of each page.
    title: &'c str,
    comments: &'c Comments,
    /// Those that have not found their row yet.
    waiting: BTreeMap<&'c RowKey, &'c Commented>,
}

impl Carried {
    /// The name of the sheet for comments whose rows are gone.
    pub const SHEET: &str = "Earlier comments";
}

impl<'c> CommentedBook<'c> {
    pub(crate) fn new(title: &'c str, comments: &'c Comments) -> Self {
        let waiting = BTreeMap::from_iter(&comments.by_row);
        Self { workbook: Workbook::default(), title, comments, waiting }
    }

    /// Each of `rows` has a cell for each of the form's headings.
    pub(crate) fn add<'r>(
        &mut self,
        form: Form,
        rows: impl ExactSizeIterator<Item = Vec<SheetCell<'r>>>,
    ) -> io::Result<()>
    where
        'c: 'r,
    {
        let mut plan = self.plan(form.name(), form.headings(), rows.len());
        if !form.carries_comments() {
            plan.headings.truncate(form.headings().len());
            return self.workbook.add_with_wide_columns(&plan, rows);
        }
        let (limits, waiting) = (self.workbook.limits, &mut self.waiting);
        let with_remarks = |mut cells: Vec<SheetCell<'r>>| {
            if !waiting.is_empty() {
                let key = comments::key(form, cells.iter().map(|cell| limits.cut(cell.text(), 0)));
                let found = waiting.remove(&key);
                cells.extend(found.into_iter().flat_map(|found| remark_cells(&found.remarks)));
            }
            cells
        };
        self.workbook.add(&plan, rows.map(with_remarks))
    }

    /// The file's bytes, with the comments that found no row on sheets of their own.
    pub(crate) fn finish(mut self) -> io::Result<(Vec<u8>, Carried)> {
        let left = Vec::from_iter(&self.waiting);
        for of_form in left.chunk_by(|(one, _), (other, _)| one.0 == other.0) {
            let plan = self.plan(Carried::SHEET, of_form[0].0.0.key_headings(), of_form.len());
            let rows = of_form.iter().map(|(_, Commented { cells, remarks })| {
                cells.iter().map(SheetCell::from).chain(remark_cells(remarks)).collect()
            });
            self.workbook.add(&plan, rows)?;
        }
        let (all, set_aside) = (self.comments.by_row.len(), left.len());
        Ok((self.workbook.finish()?, Carried { kept: all - set_aside, set_aside }))
    }

    fn plan(&self, name: &'c str, ours: &[&'c str], rows: usize) -> SheetPlan<'c> {
        let added = self.comments.headings.iter().map(String::as_str);
        let headings = ours.iter().copied().chain(added).collect();
        SheetPlan { name, title: self.title, headings, for_writing: Some(ours.len()), rows }
    }
}

fn remark_cells(remarks: &Remarks) -> impl Iterator<Item = SheetCell<'_>> {
    let columns = remarks.last_key_value().map_or(0, |(last, _)| last + 1);
    (0..columns).map(|column| remarks.get(&column).map_or("", String::as_str).into())
}
