"""hostile_shell.py PROGRAMS: closed and full streams, signals and too little memory lose nothing and leave nothing."""

import gzip
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

FURL = Path(sys.argv.pop(1)).resolve() / "furl"
OLD = b"the old output"
NOISE = np.random.default_rng(1).integers(0, 8, (700, 700, 3), dtype=np.uint8)


def furl(arguments, **how):
    """`arguments` may end in the shell's redirections."""
    command = ["sh", "-c", f'exec "$0" {arguments}', FURL]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False, **how)


def under(mebibytes):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20,) * 2)}


def litter():
    return sorted(path.name for pattern in (".furl-*", "furl-unpacked-*") for path in Path().glob(pattern))


class HostileShell(unittest.TestCase):
    def setUp(self):
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))
        os.environ["TMPDIR"] = os.getcwd()
        Image.fromarray(NOISE).save("plain.png")
        Image.fromarray(NOISE[:64, :64]).save("warned.png", save_all=True, append_images=[Image.new("RGB", (64, 64))])
        self.assertEqual(furl("encode rle plain.png --no-data 9 -o plain.furl").returncode, 0)

    def test_no_text_lands_in_an_output(self):
        for arguments, output in (("encode rle warned.png", "out.furl"), ("decode plain.furl", "out.png")):
            self.assertIn("warning", furl(f"{arguments} -o {output}").stderr)
            wanted = Path(output).read_bytes()
            for closed in ("2>&-", ">&-", "<&- >&- 2>&-", "<&- 2>&-", ">/dev/full", "2>/dev/full"):
                with self.subTest(arguments=arguments, closed=closed):
                    Path(output).unlink()
                    self.assertEqual(furl(f"{arguments} -o {output} {closed}").returncode, 0)
                    self.assertEqual(Path(output).read_bytes(), wanted)

    def test_a_reader_that_has_left_fails_no_finished_run(self):
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run([FURL, "encode", "rle", "plain.png", "-o", "out.furl"], stdout=writer, check=False)
        self.assertEqual(done.returncode, 0)

    def test_lost_figures_fail_and_keep_the_old_picture(self):
        for broken in (">/dev/full", ">&-"):
            Path("diff.png").write_bytes(OLD)
            done = furl(f"compare plain.png plain.furl --diff diff.png {broken}")
            self.assertEqual((done.returncode, done.stderr), (1, "furl: cannot write to standard output\n"))
            self.assertEqual((Path("diff.png").read_bytes(), litter()), (OLD, []))

    def test_signals_leave_nothing(self):
        Path("slow.png.gz").write_bytes(gzip.compress(Path("plain.png").read_bytes()))
        names = "HUP INT QUIT ABRT BUS USR1 SEGV USR2 PIPE ALRM TERM XCPU VTALRM PROF SYS RTMIN"
        for number in (getattr(signal, "SIG" + name) for name in names.split()):
            with self.subTest(number=number):

                def expose(number=number):
                    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                    signal.signal(number, signal.SIG_DFL)

                Path("old.furl").write_bytes(OLD)
                command = [FURL, "encode", "codebook", "slow.png.gz", "--exhaustive", "--threads=1", "-o", "old.furl"]
                process = subprocess.Popen(command, preexec_fn=expose)  # noqa: PLW1509, since this has no threads
                # Every second one comes while the archive is unpacked.
                while len(litter()) < 1 + number % 2 and process.poll() is None:
                    time.sleep(0.0005)
                process.send_signal(number)
                process.send_signal(number)
                self.assertEqual(process.wait(), -number)
                self.assertEqual((Path("old.furl").read_bytes(), litter()), (OLD, []))

    def test_too_little_memory_is_named(self):
        Image.fromarray(NOISE).save("plain.tif", compression="tiff_lzw")
        self.assertEqual(furl("encode rle plain.png --deflate -o packed.furl").returncode, 0)
        low, high = 1, 4096
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if furl("--version", **under(middle)).returncode == 0 else (middle, high)
        for arguments, output in (
            ("decode packed.furl --threads 1", "out.png"),
            ("decode packed.furl --threads 2", "out.tif"),
            ("encode rle plain.png --threads 2", "out.furl"),
            ("encode rle plain.tif --tile 256 --deflate", "out.furl"),
        ):
            failures = 0
            for mebibytes in range(high, high + 300):
                Path(output).write_bytes(OLD)
                done = furl(f"{arguments} -o {output}", **under(mebibytes))
                if done.returncode == 0:
                    break
                failures += 1
                with self.subTest(arguments=arguments, mebibytes=mebibytes - high):
                    self.assertEqual(done.returncode, 1, done.stderr)
                    self.assertRegex(done.stderr, r"\Afurl: there is not enough memory[^\n]*\n\Z")
                    self.assertEqual((Path(output).read_bytes(), litter()), (OLD, []))
            self.assertEqual((done.returncode, failures > 0), (0, True))


unittest.main()
