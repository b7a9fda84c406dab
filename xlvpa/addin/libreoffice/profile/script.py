"""What xlvpa's Basic calls. LibreOffice runs this in its own Python, which has no xlvpa."""

from xlvpa_bridge.session import call, opened, press

g_exportedScripts = (call, press, opened)
