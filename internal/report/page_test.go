package report

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/weir-ndn/weir/internal/testenv"
)

// browse opens a page. The test fails if the page logs anything, throws, or asks for anything but itself.
func browse(t *testing.T, content []byte) context.Context {
	t.Helper()
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(testenv.Program(t, "chromium")), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	}
	for _, feature := range []string{"quic", "background-networking", "component-update", "sync", "dev-shm-usage"} {
		options = append(options, chromedp.Flag("disable-"+feature, true))
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(content) }))
	t.Cleanup(server.Close)

	var lock sync.Mutex
	var events []string
	listen := func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL != "data:," {
				events = append(events, e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			events = append(events, e.ExceptionDetails.Text)
		case *runtime.EventConsoleAPICalled:
			events = append(events, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			events = append(events, e.Entry.Text)
		}
	}
	ctx, stopClock := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(listen))
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stopClock()
		lock.Lock()
		defer lock.Unlock()
		if len(events) != 1 || events[0] != server.URL+"/" {
			t.Errorf("want one request and no message, got %q", events)
		}
	})
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(375, 800), chromedp.Navigate(server.URL)); err != nil {
		t.Fatal(err)
	}
	return ctx
}

func TestPageInChromium(t *testing.T) {
	ctx := browse(t, rendered(t, hostile(t))["report.html"])
	const helpers = `
		window.visible = selector => all(selector).filter(e => e.getClientRects().length);
		window.choose = (list, i) => { list.selectedIndex = i; list.dispatchEvent(new Event("change")); };
		window.looks = () => all(".load, .hits").map(e => [e.getAttribute("stroke"), (+e.getAttribute("r")).toFixed(2), e.textContent]).join();
		window.name1 = "</script><img src=x onerror='window.ran=1'>";
		window.parts = name => visible("[data-series]").filter(e => e.dataset.series === name).length;`
	for _, step := range []struct{ what, script string }{
		{"the script runs", helpers + `point.selectedIndex === 1`},
		{"nothing overflows a phone", `document.documentElement.scrollWidth <= 375`},
		{"names make no markup", `!window.ran && !document.querySelector("img, b, u, i") && document.scripts.length === 1`},
		{"names are shown", `["<b>", "=1+1", "東京", '"Жук" & co', "Cache share of <u>"].every(n => visible("svg text").some(e => e.textContent === n))`},
		{"the table names schemes", `visible("tbody th").some(e => e.textContent.trim() === name1)`},
		{"the scenario is shown", `document.querySelector("pre").textContent.includes("東京")`},
		{"no-cache has a marker in every chart of schemes", `visible(".figures figure").every(
			f => f.querySelector('[data-series="no-cache"] title') || f.textContent.includes("load-over-time"))`},
		{"text stays inside its figure", `visible("figure text").every(e => {
			const a = e.getBoundingClientRect(), b = e.ownerSVGElement.getBoundingClientRect();
			return a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1; })`},
		{"a scheme goes off alone", `window.before = parts(name1); all("input")[0].click(); before > 0 && !parts(name1) && parts("no-cache") > 0`},
		{"and comes back", `all("input")[0].click(); parts(name1) === before`},
		{"the point changes", `choose(point, 0); visible("h2")[0].textContent === "Ranking at cache.size = 50 kB"`},
		{"the map follows the scheme", `choose(mapped, 0); window.best = looks(); const some = all(".hits").some(e => e.r.baseVal.value > 0);
			choose(mapped, 2); some && mapped.value === "no-cache" && looks() !== best && all(".hits").every(e => e.r.baseVal.value === 0)`},
		// Without caches the last link carries 60 objects of 10 kB a second, less those aggregated, and can carry 100.
		{"the map gives the load", `/^=1\+1 → <b>: [56]\d\.\d%$/.test(all('.load[data-index="1"]')[0].textContent)`},
	} {
		if ok, err := chromedp.Run(ctx, chromedp.Evaluate[bool](step.script)); err != nil || !ok {
			t.Errorf("it is not so that %s (%v)", step.what, err)
		}
	}
}

func TestMapMarksTheOverloadOfTheChosenScheme(t *testing.T) {
	// The link carries 10 objects a second, and is asked for 30, unless the cache answers.
	ctx := browse(t, rendered(t, simulated(t, `
topology: {from: line(2), capacity: 8 Mb/s, delay: 0 s}
catalog: {objects: 3, size: 100 kB, sources: [1]}
cache: {nodes: [0], size: 3 objects}
demand: {nodes: [0], rate: 30, duration: 10 s}
aggregation: false
schemes: [no-cache, lce-lru]
`))["report.html"])
	const script = `
		const marked = () => all(".overload").filter(e => getComputedStyle(e).visibility === "visible").map(e => e.dataset.index).join();
		const first = mapped.value + ":" + marked();
		mapped.selectedIndex = 1; mapped.dispatchEvent(new Event("change"));
		first + " " + mapped.value + ":" + marked()`
	if got, err := chromedp.Run(ctx, chromedp.Evaluate[string](script)); err != nil || got != "lce-lru: no-cache:1" {
		t.Errorf("the marks are %q (%v)", got, err)
	}
}
