//! `--fit-columns`: the columns that a reader expects to stay equally wide.

use super::movable_columns::MovableColumns;
use crate::Length;
use crate::rtf::document::Document;
use crate::text::value;

/// Producers round each edge on its own, and some add a border's width to the outer columns.
const EQUAL_WITHIN: Length = Length::twips(30);
/// This many body rows show what a column holds.
const ROWS_COMPARED: usize = 200;
/// What is printed where a statistic has no value, in small letters and without its signs.
#[rustfmt::skip]
const STAND_INS: [&str; 12] = [
    "ne", "na", "nc", "nd", "nr", "ref", "reference", "notestimable", "notevaluable", "notreached",
    "notapplicable", "notcalculable",
];

/// How a cell writes its statistic.
#[derive(Clone)]
enum Written {
    /// Its [pattern](value::pattern).
    As(String),
    /// It could be any: "0", "-", "Reference", "NE (5.1, NE)".
    Unknown,
}

impl Written {
    /// `None` for prose, and for a blank.
    fn of(text: &str) -> Option<Self> {
        let is_stand_in = |part: &str| {
            let letters = part.chars().filter(|sign| sign.is_alphabetic());
            STAND_INS.contains(&&*letters.flat_map(char::to_lowercase).collect::<String>())
        };
        if ["0", "-", "--", "–", "—"].contains(&text.trim())
            || text.split(['(', ',', ';']).any(is_stand_in)
        {
            return Some(Self::Unknown);
        }
        value::is_bare_value(text).then(|| Self::As(value::pattern(text)))
    }
}

/// What one column says in its heading and its first rows.
#[derive(Clone, Default)]
struct Content {
    /// The pattern of its lowest heading.
    heading: String,
    /// A heading of its own has a count, as "Placebo (N=86)" does.
    is_arm: bool,
    /// The spanning headings over it, each by its row and cell.
    spans: Vec<(usize, usize)>,
    /// One for each row.
    values: Vec<Option<Written>>,
}

impl Content {
    /// "n (%)" and "n (%)", "Placebo (N=86)" and "Active (N=84)", or "5 (6.0%)" and "12 (14.3%)".
    fn is_same_statistic(&self, other: &Self) -> bool {
        let pairs = self.values.iter().zip(&other.values);
        let pairs = pairs.filter_map(|(left, right)| left.as_ref().zip(right.as_ref()));
        let votes = pairs.map(|pair| match pair {
            (Written::As(left), Written::As(right)) if left == right => 1,
            (Written::As(_), Written::As(_)) => -1,
            _ => 0,
        });
        (self.is_arm && other.is_arm)
            || (!self.heading.is_empty() && self.heading == other.heading)
            || votes.reduce(|sum, vote| sum + vote).is_some_and(|sum| sum >= 0)
    }
}

impl MovableColumns<'_> {
    /// The columns in sets, each of which has one width. Columns are in one set if they are equally
    /// wide, and stand under one spanning heading or hold the same statistic.
    pub(crate) fn equal_sets(&self, document: &Document) -> Vec<Vec<usize>> {
        let contents = self.contents(document);
        let belong_together = |left: usize, right: usize| {
            let (widths, [one, other]) = (&self.widths, [&contents[left], &contents[right]]);
            let are_data = !self.segment.names_rows(left) && !self.segment.names_rows(right);
            widths[left].max(widths[right]) - widths[left].min(widths[right]) <= EQUAL_WITHIN
                && (one.spans.iter().any(|span| other.spans.contains(span))
                    || (are_data && one.is_same_statistic(other)))
        };
        let mut sets: Vec<Vec<usize>> = Vec::new();
        for column in 0..contents.len() {
            let is_joined = |set: &mut Vec<usize>| set.iter().any(|c| belong_together(*c, column));
            let joined = sets.extract_if(.., is_joined).flatten().chain([column]).collect();
            sets.push(joined);
        }
        sets
    }

    fn contents(&self, document: &Document) -> Vec<Content> {
        let count = self.widths.len();
        let mut contents = vec![Content::default(); count];
        for (index, row) in self.rows[self.headings.clone()].iter().enumerate() {
            for (cell, columns, paragraphs) in row.cells(document) {
                let pattern = value::pattern(&document.text(paragraphs)).to_lowercase();
                match &mut contents[columns] {
                    spanned if pattern.is_empty() || spanned.len() == count => {}
                    [only] => {
                        (only.is_arm, only.heading) =
                            (only.is_arm || pattern.contains("n=9"), pattern)
                    }
                    spanned => spanned.iter_mut().for_each(|under| under.spans.push((index, cell))),
                }
            }
        }
        for row in self.rows.iter().filter(|row| row.is_body).take(ROWS_COMPARED) {
            let mut values = vec![None; count];
            for (_, columns, paragraphs) in row.cells(document).filter(|cell| cell.1.len() == 1) {
                values[columns.start] = Written::of(&document.text(paragraphs));
            }
            contents.iter_mut().zip(values).for_each(|(content, value)| content.values.push(value));
        }
        contents
    }
}
