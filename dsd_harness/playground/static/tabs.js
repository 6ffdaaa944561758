import { byId } from "./dom.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

export function selectTab(chosen) {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
}

/** Shows only these tabs, and moves to the first if the selected one goes. */
export function offerTabs(isOffered) {
  for (const tab of tabs) tab.hidden = !isOffered(tab);
  if (tabs.some((tab) => tab.hidden && tab.tabIndex === 0)) selectTab(tabs.find(isOffered));
}

tabs.forEach((tab) => {
  tab.addEventListener("click", () => selectTab(tab));
  tab.addEventListener("keydown", (event) => {
    const offered = tabs.filter((each) => !each.hidden);
    const index = offered.indexOf(tab);
    const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const next = offered.at(target % offered.length);
    selectTab(next);
    next.focus();
  });
});
selectTab(tabs[0]);
