"""A client that openapi-typescript makes with its default settings compiles, and holds an auction."""

import json
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.conftest import lacking
from tests.server.playing import example

HERE = Path(__file__).parent
COMPILE = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"]


def test_a_generated_client_compiles_and_runs(server):
    if not (shutil.which("npx") and (HERE / "node_modules/typescript").is_dir()):
        lacking("openapi-typescript is not installed; `make node_modules/installed` does that")

    def run(*command):
        done = subprocess.run(command, cwd=HERE, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    # Inside node_modules, where its imports are found and no linter looks.
    with TemporaryDirectory(dir=HERE / "node_modules") as name:
        folder = Path(name)
        (folder / "openapi.json").write_bytes(server.operator.get(f"{server.url}/openapi.json").content)
        (folder / "package.json").write_text('{"type": "module"}')
        names = [each["name"] for each in server.operator.get("/examples").json()["examples"]]
        examples = f"export const examples: Scenario[] = {json.dumps([example(each) for each in names])};"
        (folder / "client.ts").write_text((HERE / "client.ts").read_text() + examples)
        run("npx", "--no", "--", "openapi-typescript", folder / "openapi.json", "-o", folder / "walras.ts")
        run("node", "node_modules/typescript/bin/tsc", *COMPILE, folder / "client.ts")
        call = f"(await import({json.dumps((folder / 'client.js').as_uri())})).sell(...process.argv.slice(1))"
        program = f"console.log(JSON.stringify(await {call}))"
        assert json.loads(run("node", "--input-type=module", "-e", program, server.url, server.token)) == [
            "7",
            "7",
        ]
