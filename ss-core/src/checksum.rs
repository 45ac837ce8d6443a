//! The CRC-32 of datagrams, snapshots and the cluster's inputs: that of Ethernet, zlib and PNG.

use crc::{CRC_32_ISO_HDLC, Crc, Table};

/// The number of lookup tables, of 1 kB each. Sixteen take 16 bytes at a step ("slicing by 16"),
/// which large snapshots need. Without `std` there is one, to spare a microcontroller's flash.
const TABLES: usize = if cfg!(feature = "std") { 16 } else { 1 };

static CRC: Crc<u32, Table<TABLES>> = Crc::<u32, Table<TABLES>>::new(&CRC_32_ISO_HDLC);

pub(crate) fn crc32(bytes: &[u8]) -> u32 {
    CRC.checksum(bytes)
}
