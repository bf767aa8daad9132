"""The dashboard and the command line. Only the commands are a public interface."""

__all__: list[str] = []
