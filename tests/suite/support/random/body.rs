//! The body rows of a random report: a key or label, some prose, and a token.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::features::{self, Feature};
use super::pick;
use super::prose::{self, Face};
use crate::support::sas::{Cell, Row, text};

#[derive(Clone, Copy, PartialEq)]
enum Grouping {
    None,
    /// The first column has a value only on each group's first row.
    Key,
    /// The same, as a vertical merge.
    MergedKey,
    /// A label row, then indented members.
    Label {
        spacers: bool,
    },
}

pub struct Body {
    pub rows: Vec<Row>,
    pub tokens: Vec<String>,
    pub used: BTreeSet<Feature>,
    rng: Rng,
    face: Face,
    widths: Vec<u32>,
    padding: (u32, u32),
    tallest: u32,
    features: Vec<Feature>,
    height: u32,
}

impl Body {
    pub fn new(
        rng: Rng,
        face: Face,
        widths: Vec<u32>,
        padding: (u32, u32),
        tallest: u32,
        features: &[Feature],
    ) -> Self {
        let (rows, tokens, used) = Default::default();
        Self {
            rows,
            tokens,
            used,
            rng,
            face,
            widths,
            padding,
            tallest,
            features: features.to_vec(),
            height: 0,
        }
    }

    /// Adds groups of rows until they are about `height` twips tall.
    pub fn filled(mut self, height: u32) -> Self {
        let spacers = self.rng.bool();
        let grouping = match self.uses(Feature::VerticalMerge, 1) {
            true => Grouping::MergedKey,
            false => {
                pick(&mut self.rng, &[Grouping::None, Grouping::Key, Grouping::Label { spacers }])
            }
        };
        let mut number = 0;
        while self.height < height {
            number += 1;
            self.group(grouping, number);
        }
        self
    }

    fn group(&mut self, grouping: Grouping, number: u32) {
        if let Grouping::Label { spacers } = grouping {
            if spacers && number > 1 {
                self.rows.push(Row::spacer());
                self.height += self.face.pitch() + 2 * self.padding.1;
            }
            let mut label = vec![Cell::default(); self.widths.len() - 1];
            label[0] = text(format!("Class {number}")).bold();
            self.push(label, self.face.pitch());
        }
        let longest = pick(&mut self.rng, &[3, 3, 6, 12]);
        for index in 0..self.rng.u32(1..=longest) {
            let first = match (grouping, index) {
                (Grouping::None, _) => text(format!("N{}", self.tokens.len() + 1)),
                (Grouping::Key, 0) => text(format!("S{number:03}")),
                (Grouping::Key, _) => text(""),
                (Grouping::MergedKey, 0) => text(format!("S{number:03}")).merged_down(),
                (Grouping::MergedKey, _) => Cell::merged_up(),
                (Grouping::Label { .. }, _) => text(format!("  Term {}", index + 1)),
            };
            self.member(first);
        }
    }

    fn member(&mut self, first: Cell) {
        let (mut cells, mut height) = (vec![first], self.face.pitch());
        let (mut column, token_column) = (1, self.widths.len() - 1);
        if token_column == 2 && self.uses(Feature::HorizontalMerge, 8) {
            // With a single column of prose, the only merge that leaves the key alone is with the token's cell.
            cells.push(self.token().span(2));
            self.rows.push(Row::from(cells));
            self.height += height + 2 * self.padding.1;
            return;
        }
        let lines = pick(&mut self.rng, &[1, 1, 1, 1, 2, 2, 3, 4, 6]);
        while column < token_column {
            let span = if column + 1 < token_column && self.uses(Feature::HorizontalMerge, 8) {
                2
            } else {
                1
            };
            let width = self.widths[column..column + span].iter().sum::<u32>() - 2 * self.padding.0;
            let (cell, cell_height) = self.prose(width, lines);
            cells.push(cell.span(span));
            height = height.max(cell_height);
            column += span;
        }
        self.push(cells, height);
    }

    /// Tries ever shorter text until the cell is low enough.
    fn prose(&mut self, width: u32, lines: u32) -> (Cell, u32) {
        let characters = self.face.characters(width);
        let mut length = self.rng.u32(1..=characters * lines);
        while length > 0 {
            let feature = (!self.features.is_empty() && self.rng.u32(..3) == 0)
                .then(|| pick(&mut self.rng, &self.features));
            let shown = feature.and_then(|feature| {
                features::cell(feature, &mut self.rng, self.face, width, length)
            });
            let feature = feature.filter(|_| shown.is_some());
            let (cell, height) = shown.unwrap_or_else(|| {
                let words = prose::words(&mut self.rng, length);
                (text(&words), prose::lines(&words, characters) * self.face.pitch())
            });
            if height + 2 * self.padding.1 <= self.tallest {
                self.used.extend(feature);
                return (cell, height);
            }
            length /= 2;
        }
        (text(""), self.face.pitch())
    }

    fn push(&mut self, mut cells: Vec<Cell>, content_height: u32) {
        cells.push(self.token());
        let (mut row, mut height) = (Row::from(cells), content_height + 2 * self.padding.1);
        if self.uses(Feature::RowHeight, 6) {
            // An exact height leaves room to spare, so that it clips no text.
            let (minimum, exact) = (self.rng.u32(200..900), height + self.rng.u32(250..400));
            (row, height) = match self.rng.bool() && exact <= self.tallest {
                true => (row.height(-(exact as i32)), exact),
                false => (row.height(minimum as i32), height.max(minimum)),
            };
        }
        if self.uses(Feature::RowsThatSplit, 2) {
            row = row.may_split();
        }
        if self.uses(Feature::KeepWithNext, 8) {
            row = row.keep_with_next();
        }
        self.rows.push(row);
        self.height += height;
    }

    fn token(&mut self) -> Cell {
        let token = format!("Q{:04}Z", self.tokens.len() + 1);
        self.tokens.push(token.clone());
        // Flush against a neighbour's text, poppler would read the two as one word.
        text(token).centre()
    }

    /// Whether to use `feature` now: if the report has it, one time in `odds`.
    fn uses(&mut self, feature: Feature, odds: u32) -> bool {
        let now = self.features.contains(&feature) && self.rng.u32(..odds) == 0;
        self.used.extend(now.then_some(feature));
        now
    }
}
