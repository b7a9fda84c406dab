import subprocess
import sys


def test_doctor_gives_the_remedy_when_numpy_itself_does_not_load():
    program = "import sys; sys.modules['numpy'] = None; from xlvpa.cli import main; main()"
    ran = subprocess.run([sys.executable, "-c", program, "doctor"], capture_output=True, text=True)
    assert ran.returncode == 1
    assert "Install xlvpa again with uv" in ran.stderr
    assert "Traceback" not in ran.stderr
