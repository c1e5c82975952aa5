package e2e

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"nfpd/internal/base/testenv"
)

var shots = flag.String("shots", "", "a folder for pictures of each screen, at a desktop's and a tablet's width")

// visitor is someone at the page.
type visitor struct {
	t   *testing.T
	ctx context.Context
}

func newVisitor(t *testing.T) visitor {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := context.WithTimeout(context.Background(), 4*time.Minute)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); closeBrowser(); stop() })
	v := visitor{t, ctx}
	v.do(chromedp.EmulateViewport(1280, 800))
	return v
}

func (v visitor) do(steps ...chromedp.Action[chromedp.Void]) {
	v.t.Helper()
	ctx, stop := context.WithCancel(v.ctx)
	defer time.AfterFunc(time.Minute, stop).Stop()
	if err := chromedp.Do(ctx, steps...); err != nil {
		text, _ := chromedp.Run(v.ctx, chromedp.Evaluate[string]("document.body.innerText"))
		v.t.Fatalf("%v; the page says:\n%s", err, text)
	}
}

// says waits until the page shows a text.
func (v visitor) says(text string) {
	v.t.Helper()
	v.do(func(ctx context.Context, _ *chromedp.Target) (chromedp.Void, error) {
		_, err := chromedp.Run(ctx, chromedp.Poll[bool](fmt.Sprintf("document.body.innerText.includes(%q)", text), chromedp.WithPollingInterval(30*time.Millisecond)))
		return chromedp.Void{}, err
	})
}

// click clicks the button or link with a text or a label, in the view that is shown.
func (v visitor) click(text string) {
	v.t.Helper()
	v.do(chromedp.Click(fmt.Sprintf(`(//button|//a)[(.=%[1]q or @aria-label=%[1]q) and not(ancestor-or-self::*[@hidden])]`, text)))
}

func (v visitor) choose(files ...string) {
	v.t.Helper()
	v.do(chromedp.SetUploadFiles("#files", files))
}

// drop drags a file from outside the browser onto the page.
func (v visitor) drop(file string) {
	v.t.Helper()
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		_, err := chromedp.Call(v.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{
			Type: step, X: 300, Y: 300, Data: &input.DragData{Items: []*input.DragDataItem{}, Files: []string{file}, DragOperationsMask: 1},
		})
		must(v.t, err)
	}
}

func (v visitor) shoot(name string) {
	v.t.Helper()
	for _, width := range []int64{768, 1280} {
		v.do(chromedp.EmulateViewport(width, 800))
		if wide, err := chromedp.Run(v.ctx, chromedp.Evaluate[bool]("document.documentElement.scrollWidth > innerWidth")); wide || err != nil {
			v.t.Errorf("%s is wider than %d: %v", name, width, err)
		}
		if *shots != "" {
			time.Sleep(500 * time.Millisecond)
			testenv.Write(v.t, filepath.Join(*shots, fmt.Sprintf("%s-%d.png", name, width)), string(must1(chromedp.Run(v.ctx, chromedp.FullScreenshot(100)))))
		}
	}
}

func TestAnOperatorMendsCutsAndSteersInABrowser(t *testing.T) {
	v, dir := newVisitor(t), t.TempDir()
	d, c := withAPI(t, t.TempDir(), sets("nest.time=1s", "sheet.width=1250", "sheet.height=620", "materials.steel-3mm.thickness=3")...)
	_, err := chromedp.CallBrowser(v.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir})
	must(t, err)
	v.do(chromedp.Navigate(c.url))
	v.says("nfpd token")
	v.shoot("signed-out")
	v.do(chromedp.Navigate(c.url + "/?#token=" + c.token))
	v.says("Drop DXF or SVG files here")

	v.choose(testenv.Write(t, filepath.Join(dir, hostileName+".dxf"), falseUnit), examples(t, "trailer-kit", "sprocket_x3.dxf"), examples(t, "trailer-kit", "tie-down-hook_x6.svg"))
	v.says("the unit is in doubt")
	v.do(chromedp.SendKeys(`input[data-file="sprocket_x3.dxf"]`, kb.End+kb.Backspace+"5"), chromedp.SendKeys("#material", "steel"), chromedp.SendKeys("#job-name", "Trailer"))
	v.says(hostileName)
	v.shoot("send")
	v.click("Send")
	v.says("incomplete")
	v.do(chromedp.WaitVisible("#view img.reading"))
	v.shoot("problem")
	v.click("It is drawn in millimetres")
	v.says("steel-3mm · 12 of 12 pieces")
	v.click("Zoom in")
	v.do(chromedp.WaitVisible("svg.sheet.zoomed"), chromedp.SendKeys("svg.sheet ~ label input[type=range]", kb.ArrowLeft+kb.ArrowLeft))
	v.click("Download sheet-01.nc")
	d.waitFor("the download", func() bool { _, err := os.Stat(filepath.Join(dir, "sheet-01.nc")); return err == nil })
	if string(testenv.Read(t, filepath.Join(dir, "sheet-01.nc"))) != string(testenv.Read(t, d.path("out", "Trailer-2", "sheet-01.nc"))) {
		t.Error("the download is not the program")
	}
	v.click("Whole sheet")
	v.shoot("result")
	v.click("Mark as cut")
	v.says("in stock")
	v.click("Stock")
	v.says("remnant-01")
	v.shoot("stock")

	v.click("Now")
	v.drop(examples(t, "trailer-kit", "gusset_x8.dxf"))
	v.do(chromedp.WaitVisible(`input[data-file="gusset_x8.dxf"]`))
	v.click("Send")
	v.says("Remnant stock/steel-3mm/remnant-01")

	v.click("Now")
	long := c.send(endless(t)...)
	urgent, unwanted := c.send("urgent.dxf", plate(40, 30)), c.send("unwanted.dxf", plate(40, 30))
	v.says("% utilisation")
	v.says("unwanted")
	v.shoot("now")
	v.click("Cancel: unwanted")
	c.ended(unwanted, "cancelled")
	v.says("cancelled")
	v.click("Rush: urgent")
	c.ended(urgent, "complete")
	v.says("1 of 1 piece")
	v.click("Good enough, publish now: long")
	c.ended(long, "complete")
	v.click("Jobs")
	v.says("Any state")
	v.shoot("jobs")
	v.do(chromedp.SendKeys("input[type=search]", "nothing like it"))
	v.says("No job is like that")
	if got := must1(chromedp.Run(v.ctx, chromedp.Evaluate[string]("document.title + location.hash + document.cookie"))); got != "nfpd#/jobs" {
		t.Errorf("a name has run, or a secret shows: %s", got)
	}
	v.click("Sign out")
	v.says("nfpd token")
}
