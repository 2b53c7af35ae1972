//! Moves framed paragraphs, which take no room in the flow, to their places.
//!
//! In Word's PDFs, SAS's date and page number (`\pvmrg\phmrg\posxr\posy0`) have their top at the top
//! margin and end at the right margin, wherever the header starts.

use super::{Painter, PlacedBlock};
use crate::Length;
use crate::layout::display_list::Rectangle;
use crate::rtf::document::{FrameOffset, FrameOrigin, FramePlace};

impl<'l> Painter<'_, 'l> {
    /// Paragraphs that follow each other and name the same place share one frame.
    pub(super) fn move_frames(&self, blocks: &mut [PlacedBlock<'l>]) {
        let place = |block: &PlacedBlock| {
            let format = block.first().filter(|cell| cell.row.is_none())?.lines.first()?.format;
            format.framed.then_some(format.drawn.frame)
        };
        for frame in blocks.chunk_by_mut(|upper, lower| place(upper) == place(lower)) {
            if let Some(place) = place(&frame[0]) {
                self.move_frame(frame, place);
            }
        }
    }

    fn move_frame(&self, frame: &mut [PlacedBlock<'l>], place: FramePlace) {
        let text = frame[0][0].area;
        let mut height = Length::ZERO;
        for cell in frame.iter_mut().flatten() {
            cell.shift(Length::ZERO, text.top + height - cell.area.top);
            height += cell.area.height;
        }
        // A frame with no width of its own shrinks to its text.
        let runs =
            || frame.iter().flatten().flat_map(|cell| &cell.lines).flat_map(|line| &line.runs);
        let ends =
            runs().map(|run| run.left).min().zip(runs().map(|run| run.left + run.width).max());
        let (left, width) = match ends {
            Some((left, right)) if place.width == Length::ZERO => (left, right - left),
            _ => (text.left, place.width),
        };
        let (across, down) =
            (self.origin(place.across_from, text), self.origin(place.down_from, text));
        let start = |offset, start: Length, spare: Length| match offset {
            FrameOffset::Unstated => None,
            FrameOffset::FromStart(distance) => Some(start + distance),
            FrameOffset::Middle => Some(start + spare / 2),
            FrameOffset::End => Some(start + spare),
        };
        let new_left =
            start(place.across, across.left, across.width - width).unwrap_or(across.left);
        let new_top = start(place.down, down.top, down.height - height).unwrap_or(text.top);
        for cell in frame.iter_mut().flatten() {
            cell.shift(new_left - left, new_top - text.top);
            (cell.area.left, cell.area.width) = (new_left, width);
            let bands = cell.lines.iter_mut().filter_map(|line| line.band.as_mut());
            for band in bands.filter(|_| place.width == Length::ZERO) {
                band.area.left += left - text.left;
                band.area.width -= text.width - width;
            }
        }
    }

    /// What a position counts from, for something that belongs to `text`.
    pub(super) fn origin(&self, origin: FrameOrigin, text: Rectangle) -> Rectangle {
        let paper = Rectangle::of_size(self.list.width, self.list.height);
        match origin {
            FrameOrigin::Paper => paper,
            FrameOrigin::Margins => paper.grown(|side| -self.margin(side)),
            FrameOrigin::Text => text,
        }
    }
}
