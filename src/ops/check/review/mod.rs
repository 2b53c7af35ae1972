//! The review of a delivery: whether it can go, what to look at first, and each finding with its quote.
//!
//! `first_screen` and `tables` give rows of cells. The workbook and the `page` show the same rows.

mod first_screen;
mod page;
mod tables;

use std::io;

pub use self::tables::{Review, ReviewedFinding, ReviewedOutput};
use crate::ops::diff::changes::{Carried, CommentedBook, Comments, Form};

impl Review<'_> {
    /// The workbook's bytes, with `comments` beside the findings and changes that are still there.
    ///
    /// # Errors
    ///
    /// If a sheet cannot be written.
    pub fn workbook(&self, comments: &Comments) -> io::Result<(Vec<u8>, Carried)> {
        let mut book = CommentedBook::new(&self.title, comments);
        book.add(Form::Review, self.first_screen().into_iter())?;
        book.add(Form::Findings, self.finding_rows())?;
        book.add(Form::Outputs, self.output_rows())?;
        self.changes.map_or(Ok(()), |changes| changes.add_sheets(&mut book))?;
        book.finish()
    }
}
