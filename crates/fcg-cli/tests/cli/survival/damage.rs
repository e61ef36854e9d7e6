use fcg_runtime::Grammar;
use fcg_runtime::tables::is_compiled;

use super::*;

#[test]
fn every_bit_flip_and_every_truncation_is_refused() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("fcg compile g.fcg -o g.fcgb && fcg recognize g.fcgb -e 'hon sover'").status,
        Some(0)
    );
    let whole = std::fs::read(folder.path("g.fcgb")).unwrap();
    let flips = (0..8 * whole.len()).map(|bit| {
        let mut bytes = whole.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        (bit / 8, bytes)
    });
    let truncations = (0..whole.len()).map(|length| (length, whole[..length].to_vec()));
    for (index, (at, bytes)) in flips.chain(truncations).enumerate() {
        // The command hands to the loader whatever looks compiled.
        assert!(
            Grammar::from_bytes(&bytes).is_err() && (is_compiled(&bytes) || bytes.is_empty()),
            "at byte {at}"
        );
        if at < 28 || index % 499 == 0 {
            folder.write("bad.fcgb", bytes);
            let run = folder.run("fcg recognize bad.fcgb -e 'hon sover'");
            assert!(
                run.status == Some(2) && run.out.is_empty() && run.err.contains("bad.fcgb"),
                "{at}: {run:?}"
            );
        }
    }
}
