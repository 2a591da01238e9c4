namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>
/// Mehrotra's predictor and corrector (1992) for a scaled <see cref="QuadraticProgram"/>. Each row becomes an equation
/// through extra variables: a slack within its range, and a priced excess beyond each bound. Where the barrier problem
/// is not convex, the Newton matrix is shifted until it is, as by Wächter and Biegler (2006).
/// </summary>
internal sealed class InteriorPointMethod
{
    private const int MostIterations = 80;
    private const double FinalGap = 1e-12;
    private const double FinalResidual = 1e-8;
    private const double ShareToBoundary = 0.995;

    /// <summary>Keeps pivots from 0. Only the matrix has it, so the solution does not change.</summary>
    private const double Regularization = 1e-10;

    private const double ShiftGrowth = 6;
    private const double GreatestShift = 1e30;

    private readonly QuadraticProgram _program;
    private readonly KktSystem _system;
    private readonly int _size;
    private readonly Extra[] _extras;
    private readonly Bound[] _bounds;

    /// <summary>The program's variables, and then the extra ones.</summary>
    private readonly double[] _point;

    private readonly double[] _multipliers, _rightSides;
    private readonly double[] _dualResiduals, _rowResiduals, _weights, _step, _reduced;
    private double _shift;

    public InteriorPointMethod(QuadraticProgram program)
    {
        _program = program;
        _system = KktSystem.For(program);
        _size = program.Gradient.Length;
        _multipliers = new double[program.Rows.Count];
        _rightSides = new double[program.Rows.Count];
        (_point, _extras, _bounds) = StartInside();
        _dualResiduals = new double[_point.Length];
        _weights = new double[_point.Length];
        _step = new double[_point.Length];
        _rowResiduals = new double[_multipliers.Length];
        _reduced = new double[_size + _multipliers.Length];
    }

    public QpSolution Solve(CancellationToken cancellation)
    {
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double gap = MeanGapAfter(0);
            double residual = UpdateResiduals();
            if (gap < FinalGap * (residual < FinalResidual ? 1 : 1e-3) || !TryFactor()) break;

            FindDirection(0, isCorrector: false);
            double progress = MeanGapAfter(Math.Min(1, LongestStep())) / gap;
            FindDirection(gap * Math.Min(1, progress * progress * progress), isCorrector: true);
            double length = Math.Min(1, ShareToBoundary * LongestStep());
            if (!(MeanGapAfter(length) < gap))
            {
                // The corrector can mislead far from the central path. A plain step leads back to it.
                FindDirection(0.5 * gap, isCorrector: false);
                length = Math.Min(1, ShareToBoundary * LongestStep());
            }
            if (!double.IsFinite(MeanGapAfter(length))) break;
            Advance(length);
        }
        return new QpSolution(FinalStep(), _multipliers, MayBeOneOfMany: _shift > 0);
    }

    /// <summary>A point near 0 that meets the equations, with all products of distance and dual equal.</summary>
    private (double[] Point, Extra[] Extras, Bound[] Bounds) StartInside()
    {
        const double margin = 0.2;
        double gap = _program.Rows.Select(row => row.Price).Append(1).Max();
        List<double> point = [];
        List<Extra> extras = [];
        List<Bound> bounds = [];
        for (int j = 0; j < _size; j++) AddWithin(_program.Lower[j], _program.Upper[j], 0);
        double[] start = [.. point];
        for (int i = 0; i < _multipliers.Length; i++)
        {
            var (vector, lower, upper, price) = _program.Rows[i];
            double excess = vector.Dot(start);
            if (upper - lower > Regularization && double.IsFinite(upper - lower))
            {
                extras.Add(new Extra(i, -1, 0));
                excess -= AddWithin(lower, upper, excess);
            }
            else
            {
                _rightSides[i] = double.IsFinite(upper) ? upper : lower;
                excess -= _rightSides[i];
            }

            // Towards an absent bound, the excess is a free slack.
            extras.Add(new Extra(i, -1, double.IsFinite(upper) ? price : 0));
            AddAbove(0, 1 + Math.Max(0, excess));
            extras.Add(new Extra(i, 1, double.IsFinite(lower) ? price : 0));
            AddAbove(0, 1 + Math.Max(0, -excess));
        }
        return ([.. point], [.. extras], [.. bounds]);

        void AddBound(double sign, double distance) =>
            bounds.Add(new Bound { Variable = point.Count, Sign = sign, Distance = distance, Dual = gap / distance });

        void AddAbove(double lower, double value)
        {
            AddBound(1, value - lower);
            point.Add(value);
        }

        double AddWithin(double lower, double upper, double wish)
        {
            double value = Math.Clamp(wish, lower + (margin * (upper - lower)), upper - (margin * (upper - lower)));
            AddBound(-1, upper - value);
            AddAbove(lower, value);
            return value;
        }
    }

    /// <summary>
    /// The Lagrangian's gradient without the bounds' duals, and the equations' errors. Returns the worst residual.
    /// </summary>
    private double UpdateResiduals()
    {
        double[] curved = _program.Hessian.Times(_point.AsSpan(0, _size));
        for (int j = 0; j < _size; j++) _dualResiduals[j] = _program.Gradient[j] + curved[j];
        for (int i = 0; i < _multipliers.Length; i++)
        {
            var vector = _program.Rows[i].Vector;
            vector.AddTo(_dualResiduals, _multipliers[i]);
            _rowResiduals[i] = vector.Dot(_point) - _rightSides[i];
        }
        for (int k = 0; k < _extras.Length; k++)
        {
            var (row, sign, cost) = _extras[k];
            _dualResiduals[_size + k] = cost + (sign * _multipliers[row]);
            _rowResiduals[row] += sign * _point[_size + k];
        }
        double[] whole = [.. _dualResiduals];
        foreach (ref var bound in _bounds.AsSpan()) whole[bound.Variable] -= bound.Sign * bound.Dual;
        return Math.Max(Vectors.MaxNorm(whole.AsSpan(0, _size)), Vectors.MaxNorm(_rowResiduals));
    }

    private bool TryFactor()
    {
        Array.Clear(_weights);
        foreach (ref var bound in _bounds.AsSpan()) _weights[bound.Variable] += bound.Dual / bound.Distance;
        double[] rowDiagonal = new double[_multipliers.Length];
        Array.Fill(rowDiagonal, Regularization);
        for (int k = 0; k < _extras.Length; k++) rowDiagonal[_extras[k].Row] += 1 / _weights[_size + k];

        if (_system.TryFactor(_weights, Regularization, rowDiagonal)) return true;
        for (_shift = Math.Max(1e-6, _shift / ShiftGrowth); _shift < GreatestShift; _shift *= ShiftGrowth)
        {
            // With a margin, because a matrix that is barely definite gives a huge step.
            if (_system.TryFactor(_weights, _shift, rowDiagonal))
                return _system.TryFactor(_weights, 2 * _shift, rowDiagonal);
        }
        return false;
    }

    /// <summary>
    /// Newton's step towards products of this size. The corrector allows for the last step's own products.
    /// </summary>
    private void FindDirection(double target, bool isCorrector)
    {
        for (int k = 0; k < _step.Length; k++) _step[k] = -_dualResiduals[k];
        foreach (ref var bound in _bounds.AsSpan())
        {
            bound.Target = (target - (isCorrector ? bound.DistanceStep * bound.DualStep : 0)) / bound.Distance;
            _step[bound.Variable] += bound.Sign * bound.Target;
        }
        _step.AsSpan(0, _size).CopyTo(_reduced);
        var rowPart = _reduced.AsSpan(_size);
        for (int i = 0; i < rowPart.Length; i++) rowPart[i] = -_rowResiduals[i];
        for (int k = 0; k < _extras.Length; k++)
            rowPart[_extras[k].Row] -= _extras[k].Sign * _step[_size + k] / _weights[_size + k];

        _system.Solve(_reduced);

        _reduced.AsSpan(0, _size).CopyTo(_step);
        for (int k = 0; k < _extras.Length; k++)
            _step[_size + k] = (_step[_size + k] - (_extras[k].Sign * rowPart[_extras[k].Row])) / _weights[_size + k];
        foreach (ref var bound in _bounds.AsSpan())
        {
            bound.DistanceStep = bound.Sign * _step[bound.Variable];
            bound.DualStep = bound.Target - bound.Dual - (bound.Dual / bound.Distance * bound.DistanceStep);
        }
    }

    private double LongestStep()
    {
        double length = 2;
        foreach (ref var bound in _bounds.AsSpan())
        {
            if (bound.Distance + (length * bound.DistanceStep) < 0) length = -bound.Distance / bound.DistanceStep;
            if (bound.Dual + (length * bound.DualStep) < 0) length = -bound.Dual / bound.DualStep;
        }
        return length;
    }

    private double MeanGapAfter(double length)
    {
        double sum = 0;
        foreach (ref var bound in _bounds.AsSpan())
            sum += (bound.Distance + (length * bound.DistanceStep)) * (bound.Dual + (length * bound.DualStep));
        return sum / _bounds.Length;
    }

    private void Advance(double length)
    {
        for (int k = 0; k < _point.Length; k++) _point[k] += length * _step[k];
        for (int i = 0; i < _multipliers.Length; i++) _multipliers[i] += length * _reduced[_size + i];
        foreach (ref var bound in _bounds.AsSpan())
        {
            bound.Distance += length * bound.DistanceStep;
            bound.Dual += length * bound.DualStep;
        }
    }

    /// <summary>Variables that only the barrier keeps off a bound are put on it.</summary>
    private double[] FinalStep()
    {
        const double onBound = 1e-11;
        double[] step = _point[.._size];
        foreach (var bound in _bounds.Where(bound => bound.Variable < _size && bound.Distance < onBound))
            step[bound.Variable] = (bound.Sign > 0 ? _program.Lower : _program.Upper)[bound.Variable];
        return step;
    }

    /// <summary>A variable that appears in one equation only, with the coefficient 1 or -1.</summary>
    private readonly record struct Extra(int Row, double Sign, double Cost);

    /// <summary>
    /// A lower bound (sign 1) or an upper one (sign -1). Its distance is kept apart, where it loses no digits.
    /// </summary>
    private struct Bound
    {
        public int Variable;
        public double Sign, Distance, Dual, DistanceStep, DualStep, Target;
    }
}
