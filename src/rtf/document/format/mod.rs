//! The formats of characters, paragraphs, rows and pages, once all their control words are applied.

mod border;
mod ornament;
mod page;
mod row;
mod text;

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

pub(crate) use self::border::*;
pub(crate) use self::ornament::*;
pub(crate) use self::page::*;
pub(crate) use self::row::*;
pub(crate) use self::text::*;
use super::intern::Internable;

/// Most formats have no ornament, and it is quicker to see that than to hash it.
fn hash_if_any<T: Default + Hash + PartialEq>(
    ornament: &T,
    borders: &[Border],
    hasher: &mut FxHasher,
) {
    if *ornament != T::default() {
        ornament.hash(hasher);
        hash_patterns(borders, hasher);
    }
}

fn hash_patterns(borders: &[Border], hasher: &mut FxHasher) {
    let code = |border: &Border| border.pattern.map_or(u8::MAX, |pattern| pattern as u8);
    hasher.write_u32(borders.iter().fold(0, |all, border| all << 8 | u32::from(code(border))));
}

impl Internable for CharFormat {
    fn hash_unequal(&self, hasher: &mut FxHasher) {
        hash_if_any(&*self.drawn, &[self.drawn.border], hasher);
    }
}

impl Internable for ParagraphFormat {
    fn hash_unequal(&self, hasher: &mut FxHasher) {
        hash_if_any(&*self.drawn, &[self.drawn.between], hasher);
        hash_patterns(&self.borders.0, hasher);
    }
}

impl Internable for RowFormat {
    fn hash_unequal(&self, hasher: &mut FxHasher) {
        let inner = [self.drawn.between_rows, self.drawn.between_cells];
        hash_if_any(&*self.drawn, &inner, hasher);
        hash_patterns(&self.borders.0, hasher);
        for cell in self.cells.iter().chain([&self.next_cell]) {
            hash_if_any(&*cell.drawn, &cell.drawn.diagonals, hasher);
            hash_patterns(&cell.borders.0, hasher);
        }
    }
}
