//! Draws every kind of border and underline as plain strokes.
//!
//! The proportions are those in Word's PDF of r2rtf's `border-type.rtf`.

use super::{BLACK, Painter};
use crate::Length;
use crate::layout::display_list::{Course, Rectangle, Rgb, Stroke};
use crate::rtf::document::{Border, LinePattern, Side, Sides};

/// The thinnest line that Word offers.
pub(super) const HAIRLINE: Length = Length::twips(5);
/// The most that the thin line of a thick and thin pair takes.
const THIN: Length = Length::twips(15);
/// Waves and hatching take many strokes. On a page with more than these, they are made plainer.
pub(super) const MOST_STROKES: usize = 50_000;

/// How to draw a border or an underline.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct RulePen {
    pub pattern: LinePattern,
    /// Of one line, and of all its lines with the gaps between them.
    pub width: Length,
    pub thickness: Length,
    pub color: Rgb,
}

impl RulePen {
    pub(super) fn has_gaps(self) -> bool {
        use LinePattern::*;
        matches!(self.pattern, Double | Triple | ThickThin | ThinThick | ThinThickThin)
    }
}

/// Where a rule lies.
#[derive(Clone, Copy)]
pub(super) struct RulePath {
    pub is_across: bool,
    /// Its upper or left edge.
    pub edge: Length,
    pub from: Length,
    pub to: Length,
}

impl RulePath {
    pub(super) fn across(top: Length, from: Length, to: Length) -> Self {
        Self { is_across: true, edge: top, from, to }
    }

    pub(super) fn down(left: Length, from: Length, to: Length) -> Self {
        Self { is_across: false, edge: left, from, to }
    }

    fn point(self, along: Length, offset: Length) -> [Length; 2] {
        if self.is_across { [along, self.edge + offset] } else { [self.edge + offset, along] }
    }
}

impl Painter<'_, '_> {
    /// `None` if the border draws nothing.
    pub(super) fn pen(&self, border: Border) -> Option<RulePen> {
        let pattern = border.pattern.filter(|_| border.is_drawn())?;
        let least = self.thinnest_rule.max(HAIRLINE);
        let width = Length::twips(border.width.into()).max(least);
        let color = self.color(border.color).unwrap_or(BLACK);
        Some(RulePen { pattern, width, thickness: border.thickness().max(width), color })
    }

    /// Borders that lie outside `area`, and meet at its corners.
    pub(super) fn box_around(&mut self, area: Rectangle, borders: Sides<Border>) {
        let pens = Side::ALL.map(|side| self.pen(borders[side]));
        let outer =
            area.grown(|side| pens[side as usize].map_or(Length::ZERO, |pen| pen.thickness));
        for (side, pen) in Side::ALL.into_iter().zip(pens) {
            let path = match side {
                Side::Top => RulePath::across(outer.top, outer.left, outer.right()),
                Side::Bottom => RulePath::across(area.bottom(), outer.left, outer.right()),
                Side::Left => RulePath::down(outer.left, outer.top, outer.bottom()),
                Side::Right => RulePath::down(area.right(), outer.top, outer.bottom()),
            };
            pen.into_iter().for_each(|pen| self.rule(path, pen));
        }
    }

    pub(super) fn rule(&mut self, path: RulePath, pen: RulePen) {
        use LinePattern::*;
        let RulePen { width, thickness: all, color, .. } = pen;
        let (zero, third, fifth) = (Length::ZERO, all / 3, all / 5);
        let thin = |gaps_and_lines| ((all - width) / gaps_and_lines).clamp(HAIRLINE / 2, THIN);
        let mut solid = |lines: &[(Length, Length)]| {
            for (offset, width) in lines {
                self.straight(path, *offset, (*width).max(HAIRLINE / 2), None, color);
            }
        };
        match pen.pattern {
            Solid => solid(&[(zero, width)]),
            Double => solid(&[(zero, third), (third * 2, third)]),
            Triple => solid(&[(zero, fifth), (fifth * 2, fifth), (fifth * 4, fifth)]),
            ThickThin => solid(&[(zero, all - thin(2) * 2), (all - thin(2), thin(2))]),
            ThinThick => solid(&[(zero, thin(2)), (thin(2) * 2, all - thin(2) * 2)]),
            ThinThickThin => {
                let thin = thin(4);
                solid(&[(zero, thin), (thin * 2, all - thin * 4), (all - thin, thin)]);
            }
            Embossed | Engraved => {
                let mut tones = [lightened(color, 75), lightened(color, 38), color];
                if pen.pattern == Engraved {
                    tones.reverse();
                }
                for (index, tone) in (0..).zip(tones) {
                    self.straight(path, third * index, third, None, tone);
                }
            }
            Dotted => self.dashed(path, pen, &[1], 1),
            ShortDashed => self.dashed(path, pen, &[4], 1),
            Dashed => self.dashed(path, pen, &[5], 1),
            LongDashed => self.dashed(path, pen, &[12], 4),
            DashDot => self.dashed(path, pen, &[5, 2], 1),
            DashDotDot => self.dashed(path, pen, &[5, 2, 2], 1),
            Wavy => self.zigzag(path, pen, (zero, all), false),
            DoubleWavy => {
                self.zigzag(path, pen, (zero, all / 2), false);
                self.zigzag(path, pen, (all / 2, all / 2), false);
            }
            Striped => self.zigzag(path, pen, (zero, all), true),
        }
    }

    fn straight(
        &mut self,
        path: RulePath,
        offset: Length,
        width: Length,
        dashes: Option<[Length; 2]>,
        color: Rgb,
    ) {
        let (middle, from, to) = (path.edge + offset + width / 2, path.from, path.to);
        let course = match path.is_across {
            true => Course::Across { y: middle, left: from, right: to },
            false => Course::Down { x: middle, top: from, bottom: to },
        };
        self.list.strokes.extend((from < to).then_some(Stroke { course, width, dashes, color }));
    }

    /// One stroke for each of the dashes that take turns. Lengths count in widths of the line.
    fn dashed(&mut self, mut path: RulePath, pen: RulePen, dashes: &[i64], gap: i64) {
        let period: i64 = dashes.iter().map(|dash| dash + gap).sum();
        for dash in dashes {
            let dashes = [pen.width * *dash, pen.width * (period - dash)];
            self.straight(path, Length::ZERO, pen.width, Some(dashes), pen.color);
            path.from += pen.width * (dash + gap);
        }
    }

    /// Slants at 45 degrees in a band of the rule: up and down in turn, or as stripes all one way.
    fn zigzag(
        &mut self,
        path: RulePath,
        pen: RulePen,
        (offset, height): (Length, Length),
        is_striped: bool,
    ) {
        let length = path.to - path.from;
        let count = (length.per_mille_of(height.max(THIN)) / 1000).max(1);
        if self.list.strokes.len().saturating_add(count as usize) > MOST_STROKES {
            return self.straight(path, offset, pen.width, None, pen.color);
        }
        for index in 0..count {
            let (high, low) = (offset, offset + height);
            let (start, end) = if is_striped || index % 2 == 0 { (low, high) } else { (high, low) };
            let along = |index| path.from + length * index / count;
            let (from, to) = (path.point(along(index), start), path.point(along(index + 1), end));
            self.slant(from, to, if is_striped { pen.width } else { pen.width * 2 / 3 }, pen.color);
        }
    }

    pub(super) fn slant(&mut self, from: [Length; 2], to: [Length; 2], width: Length, color: Rgb) {
        let course = Course::Slant { from, to };
        self.list.strokes.push(Stroke { course, width, dashes: None, color });
    }
}

/// `color` mixed with `percent` of white.
fn lightened(color: Rgb, percent: u16) -> Rgb {
    color.map(|level| level + (u16::from(255 - level) * percent / 100) as u8)
}
