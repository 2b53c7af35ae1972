//! Reads a large file on several cores. Most of the time goes into the system's mapping fresh
//! memory, which each core can do for its own share.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom};
use std::os::unix::fs::FileExt;

use rayon::prelude::*;

const BYTES_PER_TASK: usize = 4 << 20;

/// Makes `bytes` the first `length` of the file, and moves past them. Leaves it empty if the file
/// is small, or has become shorter.
pub fn read_start(mut file: &File, length: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    if length < 2 * BYTES_PER_TASK {
        return Ok(());
    }
    // Unlike filling the room that was reserved, asking for zeros touches no memory.
    drop(std::mem::take(bytes));
    *bytes = vec![0; length];
    let tasks = bytes.par_chunks_mut(BYTES_PER_TASK).enumerate();
    match tasks
        .try_for_each(|(task, share)| file.read_exact_at(share, (task * BYTES_PER_TASK) as u64))
    {
        Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => bytes.clear(),
        result => _ = result.and_then(|()| file.seek(SeekFrom::Start(length as u64)))?,
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use super::*;

    #[test]
    fn a_file_is_read_whole_although_its_length_has_changed() {
        let content: Vec<u8> = (0..251).collect::<Vec<_>>().repeat(3 * BYTES_PER_TASK / 251);
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&content).unwrap();
        for length in [content.len() - 9, content.len(), content.len() + 9] {
            let mut bytes = Vec::new();
            file.rewind().unwrap();
            read_start(&file, length, &mut bytes).unwrap();
            file.read_to_end(&mut bytes).unwrap();
            assert!(bytes == content, "{length}");
        }
    }
}
