package api

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"nfpd/internal/app/ledger"
	"nfpd/watch"
)

// settling is how long an answer waits for an order to take effect, so that it mostly shows the outcome.
const settling = 5 * time.Second

func (a *API) cancel(ctx context.Context, in *OfJob) (*jobOutput, error) {
	if err := a.Folder().Cancel(in.ID); err == nil {
		return a.await(ctx, in.ID, settling)
	} else if !errors.Is(err, watch.ErrEnded) {
		return nil, a.diskFault(err)
	}
	out, err := a.await(ctx, in.ID, settling)
	if err == nil && out.Body.State != ledger.Cancelled {
		return nil, huma.Error409Conflict("the job has ended, so it cannot be cancelled; if it is not wanted, do not cut it")
	}
	return out, err
}

func (a *API) finish(ctx context.Context, in *OfJob) (*jobOutput, error) {
	if a.Finish(in.ID) {
		return a.await(ctx, in.ID, settling)
	}
	s, _, err := a.find(in.ID)
	switch {
	case err != nil:
		return nil, err
	case s.HasEnded():
		return nil, huma.Error409Conflict(fmt.Sprintf("the job has ended as %s, so there is no search to finish; get its result", s.State))
	}
	return nil, huma.Error409Conflict("the job is not searching yet, so it has no nest to publish; rush it, or try again")
}

func (a *API) rush(ctx context.Context, in *OfJob) (*jobOutput, error) {
	err := a.Folder().Rush(in.ID)
	if err != nil && !errors.Is(err, watch.ErrEnded) {
		return nil, a.diskFault(err)
	}
	out, findErr := a.await(ctx, in.ID, 0)
	if findErr == nil && err != nil {
		return nil, huma.Error409Conflict("the job has ended, so it cannot be rushed; get its result")
	}
	return out, findErr
}
