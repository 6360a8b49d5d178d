"""What the blocks report's options ask for."""

from jackreport._results import unwarned
from jackreport.analysis._dependence._block_result import BlockResult
from jackreport.analysis._dependence._from_rows import from_rows
from jackreport.analysis._dependence._ready_made import from_leave_out
from jackreport.analysis._request import Request


def analyze_blocks(request: Request) -> BlockResult:
    """Findings are carried by the result, and not raised as warnings."""
    with unwarned():
        return from_leave_out(request) if request.leave_out else from_rows(request)
