# shellcheck shell=bash
# Shared by the scripts here. Sourcing it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Activate the environment $VENV (default .venv), made with $PYTHON if need be, and install the
# project into it in place, with the extras named by the arguments. Only the modules whose sources
# have changed are compiled. A stamp, named after pyproject.toml, lists the extras installed so far.
set_up() {
  local venv=${VENV:-.venv} stamp extra missing=()
  [ -x "$venv/bin/python" ] || "${PYTHON:-python3}" -m venv "$venv"
  source "$venv/bin/activate"
  stamp=$venv/installed-$(cksum <pyproject.toml | tr ' ' -)
  if [ ! -e "$stamp" ]; then
    echo "Installing into $venv; compiling takes some five minutes of one core."
    NX_DETUF_COMPILE=0 python -m pip install --quiet --editable .
    rm -f "$venv"/installed-*
    touch "$stamp"
  fi
  for extra in build "$@"; do
    grep -qxF "$extra" "$stamp" || missing+=("$extra")
  done
  if [ ${#missing[@]} -gt 0 ]; then
    python tools/requirements.py "${missing[@]}" >"$venv/extras.txt"
    python -m pip install --quiet --requirement "$venv/extras.txt"
    printf '%s\n' "${missing[@]}" >>"$stamp"
  fi
  python setup.py build_ext --inplace >"$venv/build.log" 2>&1 || { cat "$venv/build.log"; return 1; }
}

# Copy the project's files, with nothing that was built, into the new folder $1.
copy_source() {
  mkdir "$1"
  git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "$1"
}
