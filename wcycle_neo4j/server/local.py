"""Starts, finds and stops the local server."""

import os
import secrets
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.runtime import folders, progress, shared_files, terminal
from wcycle_neo4j.server import config, jars, java, process, swap
from wcycle_neo4j.server.home import Home
from wcycle_neo4j.server.lines import GDS_GROUP, Line
from wcycle_neo4j.server.process import Launch

_USERNAME = "neo4j"
_ADMIN_CLASS = "org.neo4j.cli.AdminTool"
# Generous, since a start may have to replay a large transaction log and a stop to flush the page cache.
_START_SECONDS = 600
_STOP_SECONDS = 120


@dataclass(frozen=True)
class ServerInfo:
    """How to reach a running server. `version` is that of Neo4j."""

    uri: str
    username: str
    password: str = field(repr=False)
    database: str
    browser_url: str
    pid: int
    version: str

    def environment(self) -> dict[str, str]:
        return {
            "NEO4J_URI": self.uri,
            "NEO4J_USERNAME": self.username,
            "NEO4J_PASSWORD": self.password,
            "NEO4J_DATABASE": self.database,
        }


class LocalServer:
    """The Neo4j that lives in one folder, shared by every process that names that folder.

    `home` defaults to WCYCLE_HOME, and `line` to WCYCLE_SERVER_LINE or the line that the home was made with.
    `gds` and `settings`, which are extra entries of neo4j.conf, apply when this object starts the server.
    """

    def __init__(
        self,
        home: Path | None = None,
        *,
        line: str | None = None,
        gds: bool = True,
        settings: Mapping[str, str] | None = None,
    ) -> None:
        self.home = Path(home or folders.default_home()).expanduser().resolve()
        self._home = Home(self.home)
        self.log_file = self._home.log_file
        self._wanted_line = line or os.environ.get("WCYCLE_SERVER_LINE")
        self._gds = gds
        self._settings = dict(settings or {})

    def start(self) -> ServerInfo:
        """Start the server unless it runs, and return once its database answers. It outlives this process."""
        with self._file_errors_explained():
            self._line()
            if (launch := process.find(self._home)) and launch.ready and not swap.is_unfinished(self._home):
                return self._info(launch)
        with self.locked(), self._file_errors_explained():
            swap.finish(self._home)
            launch = process.find(self._home)
            if launch and launch.ready:
                return self._info(launch)
            info = self._start(launch)
        progress.log.warning(
            "Started a local Neo4j and left it running; its Browser is at %s. To stop it: wcycle server stop",
            info.browser_url,
        )
        return info

    def status(self) -> ServerInfo | None:
        """The server, if it is running and has finished starting."""
        with self._file_errors_explained():
            launch = process.find(self._home)
            return self._info(launch) if launch and (launch.ready or self._answers(launch)) else None

    def stop(self) -> bool:
        """Shut the server down, and tell whether it was running."""
        if not self._home.run.is_dir():
            return False
        with self.locked(), self._file_errors_explained():
            launch = process.find(self._home)
            if launch:
                with terminal.progress_shown(), progress.task("Stopping Neo4j"):
                    process.end(self._home, launch, _STOP_SECONDS)
            swap.finish(self._home)
            return launch is not None

    def admin(self, *arguments: str) -> str:
        """Run neo4j-admin on this home and return what it printed. Relative paths start at the home."""
        with self.locked(), self._file_errors_explained():
            swap.finish(self._home)
            return self._admin(*self._prepare(), *arguments)

    def can_replace_store(self) -> bool:
        """False where the user has moved the data out of the home."""
        with self._file_errors_explained():
            return swap.is_possible(self._home)

    def replace_store(self, write_input: Callable[[Path], list[str]], is_dispensable: Callable[[], bool]) -> bool:
        """Build a store with neo4j-admin beside the running server, and restart the server on it.

        `write_input` fills a folder of the home, and returns the arguments of the import. The old store is given
        up only if `is_dispensable` says so, and nothing is committed from then until the server has stopped.
        Returns whether it was. Either way the server runs afterwards, but perhaps on other ports.
        """
        home = self._home
        with self.locked():
            swap.finish(home)
            try:
                settings = swap.begin(home)
                arguments = [*write_input(home.draft), f"--report-file={home.draft / 'report'}"]
                with progress.task("Building the database with neo4j-admin"):
                    self._admin(*self._prepare(), *arguments, f"--additional-config={settings}")
                before = swap.log_state(home)
                if not (is_dispensable() and (launch := process.find(home))):
                    return False
                with progress.task("Stopping Neo4j"):
                    process.end(home, launch, _STOP_SECONDS)
                is_accepted = swap.accept(home, before)
            finally:
                swap.finish(home)
            self._start(None)
            return is_accepted

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other processes from starting or stopping the server during the block. Blocks may nest."""
        with ExitStack() as held:
            with self._file_errors_explained():
                self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
                held.enter_context(shared_files.locked(self._home.lock_file, "another command on the local server"))
            yield

    @contextmanager
    def _file_errors_explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise DatabaseError(
                f"The local server cannot use {error.filename or self.home}: {error.strerror or error}.\n"
                "WCYCLE_HOME must name a folder that you can write to."
            ) from error

    def _line(self) -> Line:
        return self._home.line(self._wanted_line)

    def _info(self, launch: Launch) -> ServerInfo:
        assert launch.pid is not None
        return ServerInfo(
            uri=f"bolt://{config.LOOPBACK}:{launch.bolt_port}",
            username=_USERNAME,
            password=self._home.password(),
            database=config.DATABASE,
            browser_url=f"http://{config.LOOPBACK}:{launch.http_port}/browser/",
            pid=launch.pid,
            version=launch.version,
        )

    def _prepare(self, *, new_ports: bool = False) -> tuple[config.Config, list[Path]]:
        """Make the home fit to run, and return its settings and class path."""
        home, line, cache = self._home, self._line(), folders.default_cache()
        java.executable()  # without it, the download would be of no use
        manifest = home.create(line)
        ports = (0, 0) if new_ports else (manifest.bolt_port, manifest.http_port)
        settings = config.configure(line, ports, home.overrides_file, self._settings)
        locked = jars.locked_jars(line)
        core = [jar for jar in locked if jar.group != GDS_GROUP]
        gds = [jar for jar in locked if jar.group == GDS_GROUP and self._gds]
        jars.fetch(core + gds, cache)
        if not process.find(home):
            settings.write(home.config_file)
            home.install_gds(gds, cache)
            home.remember(
                replace(
                    manifest,
                    neo4j_version=line.neo4j_version,
                    bolt_port=settings.port("bolt"),
                    http_port=settings.port("http"),
                )
            )
        return settings, [jar.path(cache) for jar in core] + sorted(home.plugins.glob("*.jar"))

    def _admin(self, settings: config.Config, class_path: list[Path], *arguments: str) -> str:
        argument_file = process.admin_argument_file(self._home)
        try:
            done = subprocess.run(
                java.command(argument_file, settings.jvm_options(), class_path, [_ADMIN_CLASS, *arguments]),
                cwd=self.home,
                env=java.environment(self.home),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
            )
        except BaseException:
            process.kill_child(argument_file)
            raise
        finally:
            argument_file.unlink(missing_ok=True)
        if done.returncode:
            raise DatabaseError(f"neo4j-admin failed: {java.cause(done.stdout + done.stderr)}.")
        return done.stdout + done.stderr

    def _start(self, unfinished: Launch | None) -> ServerInfo:
        try:
            with terminal.progress_shown():
                return self._info(self._bring_up(unfinished))
        except BaseException:
            if half_started := process.find(self._home):
                process.end(self._home, half_started, patience=5)
            raise

    def _bring_up(self, unfinished: Launch | None) -> Launch:
        """Launch the server, or see through the launch of a client that was killed."""
        if unfinished and (launch := self._await(unfinished)):
            return launch
        for new_ports in (False, True):
            if launch := self._await(self._spawn(new_ports)):
                return launch
            # A port that was free may be taken by the time that Neo4j binds it, seconds later.
            if "already in use" not in self._log():
                break
        raise self._failure(java.cause(self._log()))

    def _spawn(self, new_ports: bool) -> Launch:
        home, line = self._home, self._line()
        settings, class_path = self._prepare(new_ports=new_ports)
        if not home.password_file.exists() and not (home.data / "databases" / "system").exists():
            password = secrets.token_hex(16)
            with progress.task("Setting up Neo4j"):
                self._admin(settings, class_path, "dbms", "set-initial-password", password)
            shared_files.write_private(home.password_file, password.encode())
        home.password()  # without it, a server would be of no use
        program = [
            line.main_class,
            f"--home-dir={self.home}",
            f"--config-dir={home.config_file.parent}",
            "--console-mode",
        ]
        command = java.command(process.argument_file(home), settings.jvm_options(), class_path, program)
        return process.spawn(home, command, settings.port("bolt"), settings.port("http"), line.neo4j_version)

    def _await(self, launch: Launch) -> Launch | None:
        """The launch once it is ready, or None if its process ends first."""
        deadline = time.monotonic() + _START_SECONDS
        with progress.task("Starting Neo4j"):
            while not self._answers(launch):
                if not process.find(self._home):
                    return None
                if time.monotonic() > deadline:
                    raise self._failure(f"no answer within {_START_SECONDS} s")
                time.sleep(0.1)
        launch = replace(launch, ready=True)
        process.record(self._home, launch)
        return launch

    def _answers(self, launch: Launch) -> bool:
        # Until our process says so, the port may be another program's, which must not see the password.
        log = self._log()
        if " Started." not in log or " Stopping..." in log:
            return False
        from neo4j import GraphDatabase, exceptions

        info = self._info(launch)
        try:
            with (
                GraphDatabase.driver(info.uri, auth=(info.username, info.password)) as driver,
                driver.session(database=info.database) as session,
            ):
                session.run("RETURN 1").consume()
        except exceptions.AuthError:
            raise DatabaseError(
                f"The local server refuses the password in {self._home.password_file}.\n"
                "If you changed the password, write the new one into that file."
            ) from None
        except exceptions.DriverError:
            return False
        except exceptions.Neo4jError as error:
            # Neo4j starts its databases before it reports "Started", so this one has failed for good.
            debug_log = self.log_file.with_name("debug.log")
            raise self._failure(error.message or "its database is unavailable", debug_log) from None
        return True

    def _log(self) -> str:
        try:
            return self.log_file.read_text(encoding="utf-8", errors="replace")
        except FileNotFoundError:
            return ""

    def _failure(self, cause: str, log_file: Path | None = None) -> DatabaseError:
        return DatabaseError(
            f"The local Neo4j did not start: {cause.rstrip('.')}.\nIts log is {log_file or self.log_file}"
        )
