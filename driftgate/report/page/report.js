const [search, verb, state] = ["search", "verb", "status"].map((id) => document.getElementById(id));
const lists = (words, chosen) => !chosen || words.split(" ").includes(chosen);

function filter() {
  const wanted = search.value.trim().toLowerCase();
  for (const row of document.querySelectorAll("tbody tr")) {
    row.hidden = !(
      lists(row.dataset.verb, verb.value) &&
      lists(row.dataset.status, state.value) &&
      row.textContent.toLowerCase().includes(wanted)
    );
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = !section.querySelector("tbody tr:not([hidden])");
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.hidden = document.querySelector(link.hash)?.hidden ?? true;
  }
  document.getElementById("nothing").hidden = Boolean(document.querySelector("section:not([hidden])"));
}

document.getElementById("filters").addEventListener("input", filter);
filter();
