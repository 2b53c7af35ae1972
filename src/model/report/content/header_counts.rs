//! The arm and the N in each column header such as "Placebo (N=86)".

use super::Output;
use crate::model::{Link, Rows};
use crate::text::value::arm_sizes;

/// A table may open with labels that span it. One of its first so many rows has all its columns.
const OPENING_ROWS: usize = 8;

/// "Placebo (N=86)" as "placebo" and "86".
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct HeaderCount {
    pub arm: String,
    pub n: String,
}

impl Output<'_> {
    /// For each column of each BY group that has a count: that, and its headings from the top down.
    pub(crate) fn header_counts(self) -> impl Iterator<Item = (HeaderCount, Vec<String>)> {
        let rows = Rows::of(self.document);
        let starts = self.report.panels().flatten().filter(|at| at.segment.link < Link::GoesOn);
        let full_rows = starts.filter_map(move |at| {
            at.segment.body.clone().take(OPENING_ROWS).max_by_key(|row| rows.cell_count(*row))
        });
        let headers = full_rows.flat_map(move |row| {
            (0..rows.cell_count(row)).map(move |cell| self.headings_over(row, cell))
        });
        headers.filter_map(|header| Some((HeaderCount::in_header(&header)?, header)))
    }
}

impl HeaderCount {
    /// `rows` are the headings over one column, from the top down. The arm is what stands before
    /// the count, or else in the row above it.
    fn in_header(rows: &[String]) -> Option<Self> {
        let (row, digits) =
            rows.iter().enumerate().find_map(|(row, text)| Some((row, arm_sizes(text).next()?)))?;
        let before = rows[row][..digits.start].rsplit_once(['N', 'n'])?.0;
        let mut names = [before].into_iter().chain(rows[..row].iter().rev().map(String::as_str));
        let arm = names.find(|name| name.contains(char::is_alphanumeric))?;
        // "<65" and ">=65" are two arms, so only spaces and brackets are left out.
        let arm =
            arm.to_lowercase().replace(|c: char| c.is_whitespace() || "(（[,".contains(c), "");
        Some(Self { arm, n: rows[row][digits].replace(',', "") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(header: &str) -> Option<HeaderCount> {
        HeaderCount::in_header(&header.split('|').map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn an_arm_and_its_n_are_found_however_the_header_is_laid_out() {
        let expected = Some(HeaderCount { arm: "lowdose".into(), n: "1086".into() });
        for header in [
            "Low Dose (N=1086)",
            "LOW DOSE, n = 1,086|n (%)",
            "Treatment|Low Dose|(N=1086)",
            "Low Dose (N=1086, 100%) n (%)",
        ] {
            assert_eq!(count(header), expected, "{header}");
        }
        for header in ["(N=86)", "Placebo", "Placebo (Min=3)", "Placebo (N=xx)"] {
            assert_eq!(count(header), None, "{header}");
        }
    }
}
