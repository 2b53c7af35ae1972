//! `check --content`: what one output says against itself.

mod arithmetic;
mod reader;
mod wording;

pub(super) use self::reader::ContentReader;

impl ContentReader<'_> {
    pub(super) fn check(&mut self) {
        arithmetic::check(self);
        wording::check(self);
    }
}
