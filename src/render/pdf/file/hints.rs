//! Writes the hint tables of a linearised PDF, by which a reader fetches one page without the
//! others.
//!
//! The items are those of tables F.3 to F.6 and F.9 in ISO 32000-1.

use std::ops::Range;

use super::order::FileOrder;

pub(super) struct HintTables {
    pub bytes: Vec<u8>,
    /// Where the table of shared objects starts in `bytes`.
    pub shared_at: usize,
    pub outline_at: Option<usize>,
}

impl HintTables {
    /// `offsets` has the start of each of the order's objects, and the end of the last, as if the
    /// file had no hints. `numbers` has the final number for each position in the store.
    pub(crate) fn new(order: &FileOrder, offsets: &[usize], numbers: &[usize]) -> Self {
        let length = |objects: &Range<usize>| offsets[objects.end] - offsets[objects.start];
        let number = |objects: &Range<usize>| numbers[order.objects[objects.start]];
        // Each object of the first page, and then each shared one, is a group of its own.
        let groups: Vec<_> = order.pages[0].clone().chain(order.shared.clone()).collect();
        let mut group_of = vec![0; numbers.len()];
        groups.iter().enumerate().for_each(|(group, at)| group_of[order.objects[*at]] = group);

        let counts = Spread::of(order.pages.iter().map(Range::len).collect());
        let lengths = Spread::of(order.pages.iter().map(length).collect());
        let count_bits = bits(order.borrowed.iter().map(Vec::len).max().unwrap_or(0));
        let group_bits = bits(groups.len());
        let mut out = BitWriter::default();
        out.put(counts.least, 32);
        out.put(offsets[0], 32);
        out.put(counts.bits, 16);
        out.put_spread(&lengths);
        // As in Acrobat's files, a page's content is said to start with the page and be as long.
        out.put(0, 32);
        out.put(0, 16);
        out.put_spread(&lengths);
        out.put(count_bits, 16);
        out.put(group_bits, 16);
        // Where in its content a page first needs a shared object is not told.
        out.put(0, 16);
        out.put(1, 16);
        out.put_rises(&counts);
        out.put_rises(&lengths);
        out.put_all(order.borrowed.iter().map(Vec::len), count_bits);
        out.put_all(order.borrowed.iter().flatten().map(|object| group_of[*object]), group_bits);
        out.put_rises(&lengths);

        let shared_at = out.bytes.len();
        let lengths = Spread::of(groups.iter().map(|at| length(&(*at..at + 1))).collect());
        let has_shared = !order.shared.is_empty();
        out.put(if has_shared { number(&order.shared) } else { 0 }, 32);
        out.put(if has_shared { offsets[order.shared.start] } else { 0 }, 32);
        out.put(order.pages[0].len(), 32);
        out.put(groups.len(), 32);
        out.put(0, 16);
        out.put_spread(&lengths);
        out.put_rises(&lengths);
        // No group has a signature.
        out.put_all(groups.iter().map(|_| 0), 1);

        let outline = &order.outline;
        let outline_at = (!outline.is_empty()).then(|| {
            let at = out.bytes.len();
            out.put_all(
                [number(outline), offsets[outline.start], outline.len(), length(outline)],
                32,
            );
            at
        });
        Self { bytes: out.bytes, shared_at, outline_at }
    }
}

/// Values in the form that hint tables use: the smallest, and each one's difference from it.
struct Spread {
    values: Vec<usize>,
    least: usize,
    bits: usize,
}

impl Spread {
    fn of(values: Vec<usize>) -> Self {
        let least = values.iter().copied().min().unwrap_or(0);
        let most = values.iter().copied().max().unwrap_or(0);
        Self { values, least, bits: bits(most - least) }
    }
}

fn bits(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    /// The bits that the last byte still has room for.
    free: u8,
}

impl BitWriter {
    fn put(&mut self, value: usize, bits: usize) {
        for bit in (0..bits).rev() {
            if self.free == 0 {
                self.bytes.push(0);
                self.free = 8;
            }
            self.free -= 1;
            if let Some(last) = self.bytes.last_mut() {
                *last |= ((value >> bit & 1) as u8) << self.free;
            }
        }
    }

    /// One item of a table, which ends at the end of a byte.
    fn put_all(&mut self, values: impl IntoIterator<Item = usize>, bits: usize) {
        values.into_iter().for_each(|value| self.put(value, bits));
        self.free = 0;
    }

    fn put_spread(&mut self, spread: &Spread) {
        self.put(spread.least, 32);
        self.put(spread.bits, 16);
    }

    fn put_rises(&mut self, spread: &Spread) {
        self.put_all(spread.values.iter().map(|value| value - spread.least), spread.bits);
    }
}
