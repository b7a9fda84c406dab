Attribute VB_Name = "XlvpaFunctions"
Option Explicit

Public Function VPA_N(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional age As Variant, Optional year As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_N = XlvpaCall("VPA_N", Array(catch, M, index, settings, age, year, weight, maturity, Empty))
End Function

Public Function VPA_F(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional age As Variant, Optional year As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_F = XlvpaCall("VPA_F", Array(catch, M, index, settings, age, year, weight, maturity, Empty))
End Function

Public Function VPA_BIOMASS(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional age As Variant, Optional year As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_BIOMASS = XlvpaCall("VPA_BIOMASS", Array(catch, M, index, settings, age, year, weight, maturity, Empty))
End Function

Public Function VPA_SSB(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional age As Variant, Optional year As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_SSB = XlvpaCall("VPA_SSB", Array(catch, M, index, settings, age, year, weight, maturity, Empty))
End Function

Public Function VPA_Q(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional series As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_Q = XlvpaCall("VPA_Q", Array(catch, M, index, settings, series, weight, maturity, Empty))
End Function

Public Function VPA_SSQ(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_SSQ = XlvpaCall("VPA_SSQ", Array(catch, M, index, settings, weight, maturity, Empty))
End Function

Public Function VPA_CPUE_FIT(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional series As Variant, Optional year As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_CPUE_FIT = XlvpaCall("VPA_CPUE_FIT", Array(catch, M, index, settings, series, year, weight, maturity, Empty))
End Function

Public Function VPA_STATUS(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_STATUS = XlvpaCall("VPA_STATUS", Array(catch, M, index, settings, weight, maturity, Empty))
End Function

Public Function VPA_INTERVAL(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional quantity As Variant, Optional year As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_INTERVAL = XlvpaCall("VPA_INTERVAL", Array(catch, M, index, settings, quantity, year, weight, maturity, Empty))
End Function

Public Function VPA_RETRO(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional quantity As Variant, Optional year As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_RETRO = XlvpaCall("VPA_RETRO", Array(catch, M, index, settings, quantity, year, weight, maturity, Empty))
End Function

Public Function VPA_MOHN_RHO(Optional catch As Variant, Optional M As Variant, Optional index As Variant, Optional settings As Variant, Optional quantity As Variant, Optional weight As Variant, Optional maturity As Variant) As Variant
    VPA_MOHN_RHO = XlvpaCall("VPA_MOHN_RHO", Array(catch, M, index, settings, quantity, weight, maturity, Empty))
End Function

Public Function VPA_POPE(Optional survivors As Variant, Optional catch As Variant, Optional M As Variant, Optional timing As Variant) As Variant
    VPA_POPE = XlvpaCall("VPA_POPE", Array(survivors, catch, M, timing, Empty))
End Function

Public Function VPA_BARANOV_F(Optional catch As Variant, Optional N As Variant, Optional M As Variant) As Variant
    VPA_BARANOV_F = XlvpaCall("VPA_BARANOV_F", Array(catch, N, M, Empty))
End Function

Public Function VPA_M_FROM_LIFESPAN(Optional lifespan As Variant) As Variant
    VPA_M_FROM_LIFESPAN = XlvpaCall("VPA_M_FROM_LIFESPAN", Array(lifespan, Empty))
End Function

Public Function VPA_SR_FIT(Optional recruit As Variant, Optional model As Variant, Optional errors As Variant, Optional options As Variant) As Variant
    VPA_SR_FIT = XlvpaCall("VPA_SR_FIT", Array(recruit, model, errors, options, Empty))
End Function

Public Function VPA_SR_DATA(Optional recruit As Variant, Optional model As Variant, Optional errors As Variant, Optional options As Variant) As Variant
    VPA_SR_DATA = XlvpaCall("VPA_SR_DATA", Array(recruit, model, errors, options, Empty))
End Function

Public Function VPA_MSY(Optional recruit As Variant, Optional per_recruit As Variant, Optional model As Variant, Optional errors As Variant, Optional options As Variant) As Variant
    VPA_MSY = XlvpaCall("VPA_MSY", Array(recruit, per_recruit, model, errors, options, Empty))
End Function

Public Function VPA_YPR(Optional per_recruit As Variant, Optional f As Variant, Optional shift As Variant, Optional options As Variant) As Variant
    VPA_YPR = XlvpaCall("VPA_YPR", Array(per_recruit, f, shift, options, Empty))
End Function

Public Function VPA_SPR(Optional per_recruit As Variant, Optional f As Variant, Optional shift As Variant, Optional options As Variant) As Variant
    VPA_SPR = XlvpaCall("VPA_SPR", Array(per_recruit, f, shift, options, Empty))
End Function

Public Function VPA_FREF(Optional per_recruit As Variant, Optional percent_spr As Variant, Optional from_age As Variant, Optional options As Variant) As Variant
    VPA_FREF = XlvpaCall("VPA_FREF", Array(per_recruit, percent_spr, from_age, options, Empty))
End Function

Public Function VPA_YPR_CURVE(Optional per_recruit As Variant, Optional from_age As Variant, Optional options As Variant) As Variant
    VPA_YPR_CURVE = XlvpaCall("VPA_YPR_CURVE", Array(per_recruit, from_age, options, Empty))
End Function

Public Function VPA_ABC(Optional beta As Variant, Optional constant_f As Variant, Optional options As Variant) As Variant
    VPA_ABC = XlvpaCall("VPA_ABC", Array(beta, constant_f, options, Empty))
End Function

Public Function VPA_PROJECT(Optional beta As Variant, Optional constant_f As Variant, Optional options As Variant) As Variant
    VPA_PROJECT = XlvpaCall("VPA_PROJECT", Array(beta, constant_f, options, Empty))
End Function

Public Function VPA_KOBE(Optional options As Variant) As Variant
    VPA_KOBE = XlvpaCall("VPA_KOBE", Array(options, Empty))
End Function

Public Function VPA_AGE_KEY(Optional aged_fish As Variant, Optional length_samples As Variant, Optional landings As Variant, Optional width As Variant, Optional plus_age As Variant, Optional options As Variant) As Variant
    VPA_AGE_KEY = XlvpaCall("VPA_AGE_KEY", Array(aged_fish, length_samples, landings, width, plus_age, options, Empty))
End Function

Public Function VPA_AGE_KEY_CATCH(Optional aged_fish As Variant, Optional length_samples As Variant, Optional landings As Variant, Optional width As Variant, Optional plus_age As Variant, Optional options As Variant) As Variant
    VPA_AGE_KEY_CATCH = XlvpaCall("VPA_AGE_KEY_CATCH", Array(aged_fish, length_samples, landings, width, plus_age, options, Empty))
End Function

Public Function VPA_GRADES(Optional grade_catch As Variant, Optional grade_ages As Variant, Optional plus_age As Variant, Optional options As Variant) As Variant
    VPA_GRADES = XlvpaCall("VPA_GRADES", Array(grade_catch, grade_ages, plus_age, options, Empty))
End Function

Public Function VPA_CATCH_AT_AGE(Optional age_samples As Variant, Optional landings As Variant, Optional paired_ages As Variant, Optional plus_age As Variant, Optional options As Variant) As Variant
    VPA_CATCH_AT_AGE = XlvpaCall("VPA_CATCH_AT_AGE", Array(age_samples, landings, paired_ages, plus_age, options, Empty))
End Function

Public Function VPA_AGE_SHARES(Optional age_samples As Variant, Optional landings As Variant, Optional paired_ages As Variant, Optional plus_age As Variant, Optional options As Variant) As Variant
    VPA_AGE_SHARES = XlvpaCall("VPA_AGE_SHARES", Array(age_samples, landings, paired_ages, plus_age, options, Empty))
End Function

Public Function VPA_READING_ERROR(Optional repeated_readings As Variant, Optional plus_age As Variant, Optional options As Variant) As Variant
    VPA_READING_ERROR = XlvpaCall("VPA_READING_ERROR", Array(repeated_readings, plus_age, options, Empty))
End Function

Public Function VPA_CATCH_CV(Optional repeated_readings As Variant, Optional reading_matrix As Variant, Optional age_samples As Variant, Optional sample_size As Variant, Optional options As Variant) As Variant
    VPA_CATCH_CV = XlvpaCall("VPA_CATCH_CV", Array(repeated_readings, reading_matrix, age_samples, sample_size, options, Empty))
End Function

Public Function VPA_CPUE(Optional trips As Variant, Optional factors As Variant, Optional covariates As Variant, Optional interactions As Variant, Optional options As Variant) As Variant
    VPA_CPUE = XlvpaCall("VPA_CPUE", Array(trips, factors, covariates, interactions, options, Empty))
End Function

Public Function VPA_CPUE_BY_FLEET(Optional trips As Variant, Optional factors As Variant, Optional covariates As Variant, Optional interactions As Variant, Optional options As Variant) As Variant
    VPA_CPUE_BY_FLEET = XlvpaCall("VPA_CPUE_BY_FLEET", Array(trips, factors, covariates, interactions, options, Empty))
End Function

Public Function VPA_CPUE_ANOVA(Optional trips As Variant, Optional factors As Variant, Optional covariates As Variant, Optional interactions As Variant, Optional options As Variant) As Variant
    VPA_CPUE_ANOVA = XlvpaCall("VPA_CPUE_ANOVA", Array(trips, factors, covariates, interactions, options, Empty))
End Function

Public Function VPA_GROWTH(Optional fish As Variant, Optional model As Variant, Optional options As Variant) As Variant
    VPA_GROWTH = XlvpaCall("VPA_GROWTH", Array(fish, model, options, Empty))
End Function

Public Function VPA_GROWTH_CURVES(Optional fish As Variant, Optional model As Variant, Optional by As Variant, Optional options As Variant) As Variant
    VPA_GROWTH_CURVES = XlvpaCall("VPA_GROWTH_CURVES", Array(fish, model, by, options, Empty))
End Function

Public Function VPA_LENGTH_AT_AGE(Optional fish As Variant, Optional model As Variant, Optional by As Variant, Optional options As Variant) As Variant
    VPA_LENGTH_AT_AGE = XlvpaCall("VPA_LENGTH_AT_AGE", Array(fish, model, by, options, Empty))
End Function

Public Function VPA_WEIGHT_AT_AGE(Optional fish As Variant, Optional model As Variant, Optional by As Variant, Optional options As Variant) As Variant
    VPA_WEIGHT_AT_AGE = XlvpaCall("VPA_WEIGHT_AT_AGE", Array(fish, model, by, options, Empty))
End Function

Public Function VPA_ALLOMETRY(Optional fish As Variant, Optional errors As Variant, Optional by As Variant, Optional options As Variant) As Variant
    VPA_ALLOMETRY = XlvpaCall("VPA_ALLOMETRY", Array(fish, errors, by, options, Empty))
End Function

Public Function VPA_MATURITY(Optional maturity_samples As Variant, Optional mature_index As Variant, Optional options As Variant) As Variant
    VPA_MATURITY = XlvpaCall("VPA_MATURITY", Array(maturity_samples, mature_index, options, Empty))
End Function

Public Function VPA_GONAD_INDEX(Optional fish As Variant, Optional options As Variant) As Variant
    VPA_GONAD_INDEX = XlvpaCall("VPA_GONAD_INDEX", Array(fish, options, Empty))
End Function

Public Function VPA_MARGINAL_GROWTH(Optional ring_radii As Variant, Optional options As Variant) As Variant
    VPA_MARGINAL_GROWTH = XlvpaCall("VPA_MARGINAL_GROWTH", Array(ring_radii, options, Empty))
End Function

Public Function VPA_BACK_LENGTH(Optional ring_radii As Variant, Optional relation As Variant, Optional method As Variant, Optional options As Variant) As Variant
    VPA_BACK_LENGTH = XlvpaCall("VPA_BACK_LENGTH", Array(ring_radii, relation, method, options, Empty))
End Function

Public Function VPA_CATCH_CURVE(Optional age_counts As Variant, Optional total_catch As Variant, Optional first_age As Variant, Optional last_age As Variant, Optional options As Variant) As Variant
    VPA_CATCH_CURVE = XlvpaCall("VPA_CATCH_CURVE", Array(age_counts, total_catch, first_age, last_age, options, Empty))
End Function

Public Function VPA_CATCH_CURVE_N(Optional age_counts As Variant, Optional total_catch As Variant, Optional lifespans As Variant, Optional catch As Variant, Optional options As Variant) As Variant
    VPA_CATCH_CURVE_N = XlvpaCall("VPA_CATCH_CURVE_N", Array(age_counts, total_catch, lifespans, catch, options, Empty))
End Function

Public Function VPA_SPLIT(Optional species_share As Variant, Optional mixed_numbers As Variant, Optional from_age As Variant, Optional options As Variant) As Variant
    VPA_SPLIT = XlvpaCall("VPA_SPLIT", Array(species_share, mixed_numbers, from_age, options, Empty))
End Function

Public Function VPA_SPLIT_N(Optional species_share As Variant, Optional mixed_numbers As Variant, Optional options As Variant) As Variant
    VPA_SPLIT_N = XlvpaCall("VPA_SPLIT_N", Array(species_share, mixed_numbers, options, Empty))
End Function

Public Function VPA_COMPARE(Optional two_estimates As Variant, Optional x As Variant, Optional y As Variant, Optional options As Variant) As Variant
    VPA_COMPARE = XlvpaCall("VPA_COMPARE", Array(two_estimates, x, y, options, Empty))
End Function

Public Function VPA_DISCRETE_N(Optional salmon_catch As Variant, Optional life_history As Variant, Optional salmon_weight As Variant, Optional salmon_biomass As Variant, Optional terminal_exploitation As Variant, Optional options As Variant) As Variant
    VPA_DISCRETE_N = XlvpaCall("VPA_DISCRETE_N", Array(salmon_catch, life_history, salmon_weight, salmon_biomass, terminal_exploitation, options, Empty))
End Function

Public Function VPA_MATRIX_B(Optional salmon_catch As Variant, Optional life_history As Variant, Optional salmon_weight As Variant, Optional salmon_biomass As Variant, Optional options As Variant) As Variant
    VPA_MATRIX_B = XlvpaCall("VPA_MATRIX_B", Array(salmon_catch, life_history, salmon_weight, salmon_biomass, options, Empty))
End Function

Public Function VPA_MATRIX_LAMBDA(Optional salmon_catch As Variant, Optional life_history As Variant, Optional salmon_weight As Variant, Optional salmon_biomass As Variant, Optional exploitation As Variant, Optional options As Variant) As Variant
    VPA_MATRIX_LAMBDA = XlvpaCall("VPA_MATRIX_LAMBDA", Array(salmon_catch, life_history, salmon_weight, salmon_biomass, exploitation, options, Empty))
End Function

Public Function VPA_MATRIX_FORWARD(Optional salmon_catch As Variant, Optional life_history As Variant, Optional salmon_weight As Variant, Optional salmon_biomass As Variant, Optional forward_from As Variant, Optional options As Variant) As Variant
    VPA_MATRIX_FORWARD = XlvpaCall("VPA_MATRIX_FORWARD", Array(salmon_catch, life_history, salmon_weight, salmon_biomass, forward_from, options, Empty))
End Function

Public Function VPA_SENSITIVITY(Optional m_percent As Variant, Optional options As Variant) As Variant
    VPA_SENSITIVITY = XlvpaCall("VPA_SENSITIVITY", Array(m_percent, options, Empty))
End Function

Public Function VPA_CATCH_ERROR(Optional catch_cv As Variant, Optional replicates As Variant, Optional options As Variant) As Variant
    VPA_CATCH_ERROR = XlvpaCall("VPA_CATCH_ERROR", Array(catch_cv, replicates, options, Empty))
End Function

Public Function VPA_SEPARABLE(Optional terminal_f As Variant, Optional options As Variant) As Variant
    VPA_SEPARABLE = XlvpaCall("VPA_SEPARABLE", Array(terminal_f, options, Empty))
End Function

Public Function VPA_SEPARABLE_N(Optional terminal_f As Variant, Optional options As Variant) As Variant
    VPA_SEPARABLE_N = XlvpaCall("VPA_SEPARABLE_N", Array(terminal_f, options, Empty))
End Function

Public Function VPA_SEPARABLE_F(Optional terminal_f As Variant, Optional options As Variant) As Variant
    VPA_SEPARABLE_F = XlvpaCall("VPA_SEPARABLE_F", Array(terminal_f, options, Empty))
End Function

Public Function VPA_PROFILE(Optional age As Variant, Optional options As Variant) As Variant
    VPA_PROFILE = XlvpaCall("VPA_PROFILE", Array(age, options, Empty))
End Function

Public Function VPA_JACKKNIFE(Optional leave_out As Variant, Optional options As Variant) As Variant
    VPA_JACKKNIFE = XlvpaCall("VPA_JACKKNIFE", Array(leave_out, options, Empty))
End Function
