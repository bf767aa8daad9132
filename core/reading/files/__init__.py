"""From a path or an upload to text: unpacking, decoding and workbooks."""
