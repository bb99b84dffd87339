const [search, verb, state] = ["search", "verb", "status"].map((id) => document.getElementById(id));
const lists = (words, chosen) => !chosen || words.split(" ").includes(chosen);

function filter() {
  const wanted = search.value.trim().toLowerCase();
  for (const row of document.querySelectorAll("tbody tr")) {
    row.hidden = !(
      lists(row.dataset.verb, verb.value) &&
      lists(row.dataset.status, state.value) &&
      (row.closest("details").firstChild.textContent + row.textContent).toLowerCase().includes(wanted)
    );
  }
  const isFiltered = Boolean(wanted || verb.value || state.value);
  for (const part of document.querySelectorAll("section, details")) {
    part.hidden = isFiltered && !part.querySelector("tbody tr:not([hidden])");
    part.open = isFiltered;
  }
  document.getElementById("nothing").hidden = !isFiltered || Boolean(document.querySelector("section:not([hidden])"));
}

document.getElementById("filters").addEventListener("input", filter);
filter();
