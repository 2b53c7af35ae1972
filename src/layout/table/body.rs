//! Measures all the blocks of the body, on several threads.

use std::ops::Range;

use rayon::prelude::*;

use super::sizes::Sizes;
use crate::Length;
use crate::layout::{Size, Typesetter};
use crate::rtf::document::{Document, Section};

/// Fewer blocks than this are not worth a second thread. Their text stays in the processor's cache
/// from one typesetter to the next.
const BLOCKS_PER_TASK: usize = 2048;

/// The size of each body block for each typesetter. `known` gives those that need no measuring.
pub(crate) fn measure(
    document: &Document,
    typesetters: &[Typesetter],
    known: impl Fn(usize) -> Option<Size> + Sync,
) -> Vec<Sizes> {
    let with_room = |blocks| typesetters.iter().map(|_| Sizes::with_capacity(blocks)).collect();
    let mut all: Vec<Sizes> = with_room(document.body.len());
    for (Range { start, end }, width) in stretches_of_one_width(document) {
        let blocks = &document.body[start..end];
        let measure = |task: usize, all: &mut [Sizes]| {
            let indexes = task * BLOCKS_PER_TASK..blocks.len().min((task + 1) * BLOCKS_PER_TASK);
            for (typesetter, sizes) in typesetters.iter().zip(all) {
                let known = |index| known(start + index);
                typesetter.measure(blocks, indexes.clone(), width, known, sizes);
            }
        };
        let tasks = 0..blocks.len().div_ceil(BLOCKS_PER_TASK);
        if tasks.len() > 2 {
            let measured = tasks.into_par_iter().map(|task| {
                let mut batch = with_room(BLOCKS_PER_TASK);
                measure(task, &mut batch);
                batch
            });
            for batch in measured.collect::<Vec<_>>() {
                all.iter_mut().zip(&batch).for_each(|(sizes, batch)| sizes.append(batch));
            }
        } else {
            tasks.for_each(|task| measure(task, &mut all));
        }
        for (typesetter, sizes) in typesetters.iter().zip(&mut all) {
            typesetter.share_merges(blocks, start, sizes);
        }
    }
    all
}

fn stretches_of_one_width(document: &Document) -> impl Iterator<Item = (Range<usize>, Length)> {
    let width = |section: &Section| section.format.column_width();
    let stretches = document.sections.chunk_by(move |a, b| width(a) == width(b));
    stretches.map(move |all| (all[0].blocks.start..all[all.len() - 1].blocks.end, width(&all[0])))
}
