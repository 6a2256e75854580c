#include "foreign/signature.h"

#include <stdbool.h>

#include "base/memory.h"

#define BYTES(text) text, sizeof(text) - 1
#define EXPORT_CSV ", which is not read: export it as CSV"

/* A ? stands for any byte. */
static const struct {
    size_t offset;
    const char *bytes;
    size_t length;
    const char *name;
} signatures[] = {
    {0, BYTES("PK\3\4"), "a zip archive or a workbook: unpack it, or save the sheet as CSV"},
    {0, BYTES("\xd0\xcf\x11\xe0"),
     "an Excel workbook of the old kind (.xls), or one with a password: save the sheet as CSV"},
    {0, BYTES("\xfd\x37\x7a\x58\x5a"), "compressed with xz: pipe it through xz -dc"},
    {0, BYTES("\x28\xb5\x2f\xfd"), "compressed with zstd: pipe it through zstd -dc"},
    {0, BYTES("\x04\x22\x4d\x18"), "compressed with lz4: pipe it through lz4 -dc"},
    {0, BYTES("BZh?1AY&SY"), "compressed with bzip2: pipe it through bzip2 -dc"},
    {0, BYTES("\x1f\x9d"), "compressed with compress: pipe it through gzip -dc"},
    {0, BYTES("7z\xbc\xaf"), "a 7-Zip archive: unpack it"},
    {0, BYTES("Rar!\x1a\x07"), "a RAR archive: unpack it"},
    {257, BYTES("ustar\0"), "a tar archive: unpack it, and name the folder"},
    {257, BYTES("ustar  \0"), "a tar archive: unpack it, and name the folder"},
    {0, BYTES("\x93NUMPY"), "a NumPy array (.npy), which is not read: write it as text with numpy.savetxt"},
    {0, BYTES("\x80\2"), "a Python pickle" EXPORT_CSV},
    {0, BYTES("\x80\3"), "a Python pickle" EXPORT_CSV},
    {0, BYTES("\x80\4"), "a Python pickle" EXPORT_CSV},
    {0, BYTES("\x80\5"), "a Python pickle" EXPORT_CSV},
    {0, BYTES("(dp0\n"), "a Python pickle" EXPORT_CSV},
    {0, BYTES("(lp0\n"), "a Python pickle" EXPORT_CSV},
    {0, BYTES("cnumpy."), "a Python pickle" EXPORT_CSV},
    {0, BYTES("ccopy_reg\n"), "a Python pickle" EXPORT_CSV},
    {0, BYTES("PAR1\x15"), "a Parquet file" EXPORT_CSV},
    {0, BYTES("ARROW1\0"), "an Arrow or Feather file" EXPORT_CSV},
    {0, BYTES("\x89HDF"), "an HDF5 file" EXPORT_CSV},
    {0, BYTES("MATLAB ?.? MAT-file"), "a MATLAB file" EXPORT_CSV},
    {0, BYTES("SQLite format 3"), "an SQLite database" EXPORT_CSV},
    {0, BYTES("RRD\0"), "an RRDtool database" EXPORT_CSV},
    {0, BYTES("\x0c\xa5?\0"), "a capture file of nfdump: convert it with nfdump -o csv"},
    {0, BYTES("\xd4\xc3\xb2\xa1"), "a packet capture (pcap): have a collector turn it into CSV"},
    {0, BYTES("\xa1\xb2\xc3\xd4"), "a packet capture (pcap): have a collector turn it into CSV"},
    {0, BYTES("\n\r\r\n????\x4d\x3c"), "a packet capture (pcapng): have a collector turn it into CSV"},
    {0, BYTES("%PDF-"), "a PDF document, which is not read"},
    {0, BYTES("\x89PNG"), "a PNG image, which is not read"},
    {0, BYTES("\xff\xd8\xff"), "a JPEG image, which is not read"},
};

const char *signature_name(const char *bytes, size_t length)
{
    for (int i = 0; i < LENGTH(signatures); i++) {
        bool matches = length >= signatures[i].offset + signatures[i].length;
        for (size_t k = 0; matches && k < signatures[i].length; k++)
            matches =
                signatures[i].bytes[k] == '?' || signatures[i].bytes[k] == bytes[signatures[i].offset + k];
        if (matches)
            return signatures[i].name;
    }
    return NULL;
}
