# Shared by the scripts here. Sourcing it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Activate the environment $VENV (default .venv), made with $PYTHON if need be, and install the
# project into it in place, with the comma-separated extras in $1. A stamp, named after the
# compiled sources, lists what is installed, so that nothing is built twice.
set_up() {
  local venv=${VENV:-.venv} extras=${1:-} stamp
  [ -x "$venv/bin/python" ] || "${PYTHON:-python3}" -m venv "$venv"
  source "$venv/bin/activate"
  stamp=$venv/built-$(cat pyproject.toml setup.py src/*/*/*.{pyx,pxd,h} | cksum | tr ' ' -)
  if [ ! -e "$stamp" ] || { [ -n "$extras" ] && tr , '\n' <<<"$extras" | grep -qvxFf "$stamp"; }; then
    echo "Installing into $venv; compiling takes a minute or two."
    python -m pip install --quiet --editable ".${extras:+[$extras]}"
    [ -e "$stamp" ] || rm -f "$venv"/built-*
    tr , '\n' <<<"$extras" >>"$stamp"
  fi
}
