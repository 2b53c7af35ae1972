//! `paginate` verifies, undoes to its input, and changes nothing on a second run.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|data: &[u8]| {
    let (options, rtf) = rtfpage_fuzz::case(data);
    let once = match rtfpage::paginate(rtf, &options) {
        Ok(once) => once,
        Err(error) => return assert_ne!(error.diagnostic().code, "verification-failed", "{error}"),
    };
    if once.rtf == rtf {
        return;
    }
    let original = rtfpage::undo(rtf).map_or(rtf.into(), |undone| undone.rtf);
    assert!(rtfpage::undo(&once.rtf).unwrap().rtf == original, "undo differs");
    assert!(rtfpage::paginate(&once.rtf, &options).unwrap().rtf == once.rtf, "second run differs");
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    rtfpage_fuzz::mutate(data, size, max_size, seed)
});
