"""The one way in which a request fails."""

from http import HTTPStatus


class RefusalError(Exception):
    """A status, and a message for whoever sent the request."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status
