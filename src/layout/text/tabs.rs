//! Finds where the text after a tab starts, for left, centre, right and decimal stops.

use super::break_rules::Class;
use super::linebreak::{Cursor, LineBreaker};
use crate::Length;
use crate::rtf::document::{TabKind, TabStop};

impl LineBreaker<'_, '_> {
    /// In a cell, a lone decimal stop aligns the text with no `\tab`; in LibreOffice on every
    /// line, and even if a tab follows.
    #[inline]
    pub(super) fn implied_tab(&self, start: Cursor, indent: Length) -> Length {
        let [stop @ TabStop { kind: TabKind::Decimal, .. }] = self.format.tabs[..] else {
            return indent;
        };
        let has_tab = || self.stretches.iter().any(|stretch| stretch.text.contains('\t'));
        let applies =
            self.rules.reads_like_libreoffice || (start == Cursor::default() && !has_tab());
        if self.in_cell && applies { self.aligned(stop, indent, start) } else { indent }
    }

    /// Where the text at `after` starts, behind a tab at `x`.
    pub(crate) fn tab(&self, x: Length, after: Cursor) -> Length {
        let left_stop = |position| TabStop { position, kind: TabKind::Left };
        let stated = self.format.tabs.iter().find(|stop| stop.position > x);
        let stated =
            stated.map(|stop| TabStop { position: stop.position.min(self.limit).max(x), ..*stop });
        // A hanging indent acts as a stop.
        let indent = Some(left_stop(self.format.left_indent)).filter(|stop| stop.position > x);
        let stop = stated.into_iter().chain(indent).min_by_key(|stop| stop.position);
        let stop = stop.unwrap_or_else(|| {
            let step = self.default_tab.floor_twips().max(1);
            left_stop(Length::twips(step) * (i64::from(x.floor_twips().div_euclid(step)) + 1))
        });
        self.aligned(stop, x, after)
    }

    pub(crate) fn aligned(&self, stop: TabStop, x: Length, after: Cursor) -> Length {
        if stop.kind == TabKind::Left {
            return stop.position;
        }
        let (mut width, mut to_point, mut at, mut in_number) = (Length::ZERO, None, after, false);
        while let Some(atom) = self.atom(at, false)
            && !matches!(atom.class, Class::Tab | Class::LineBreak)
            && width <= self.limit - x
        {
            // With no point, a number aligns at its end.
            if atom.first == '.' || (in_number && !atom.first.is_ascii_digit() && atom.first != ',')
            {
                to_point.get_or_insert(width);
            }
            in_number |= atom.first.is_ascii_digit();
            (width, at) = (width + atom.width, atom.end);
        }
        let start = stop.position.min(self.limit)
            - match stop.kind {
                TabKind::Center => width / 2,
                TabKind::Decimal => to_point.unwrap_or(width),
                TabKind::Left | TabKind::Right => width,
            };
        // Text that would run past the right edge moves left rather than wrap (Word's PDF of
        // r2rtf's `bs_pageby_newpage_example.rtf`).
        let yields = self.limit - width >= x;
        x.max(if yields { start.min(self.limit - width) } else { start })
    }
}
