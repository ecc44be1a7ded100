"""`psvplan serve`."""

from daemon.cli.shared.options import ConfigFile


def serve(config: ConfigFile = None) -> None:
    """Run the daemon: events in, plans out, until SIGTERM or Ctrl-C.

    Example: psvplan serve --config psvplan.toml
    """
    from daemon.runtime.signals import stop_requests

    with stop_requests() as stop:
        from daemon.config import load_settings

        settings = load_settings(config)

        from daemon.runtime.interpreter import tune_for_bursts
        from daemon.runtime.logs import configure_logs
        from daemon.wiring import running

        configure_logs(settings.log.level)
        tune_for_bursts()
        with running(settings) as daemon:
            daemon.wait(stop)
